#pragma once

#include <optional>
#include <string_view>

#include "ventgate/mapping/base/context.hpp"

namespace ventgate::gateway {

struct BodyWeight {
  std::optional<double> pbw_kg;
  std::string_view why_not;  // names no patient
};

BodyWeight predicted_weight(const mapping::Patient& patient, Instant when);

}  // namespace ventgate::gateway
