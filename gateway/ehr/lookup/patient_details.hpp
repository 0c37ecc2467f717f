#pragma once

#include <span>
#include <string>

#include "ventgate/gateway/ehr/fhir/reading/replies.hpp"
#include "ventgate/mapping/base/context.hpp"

namespace ventgate::gateway {

struct LookedUp {
  mapping::Patient patient;  // with what the server has of sex, birth date and height
  std::string remark;        // why a height on the server is not used; names no patient
};

// Asks the server about the one patient who has `identifier`. Each of `height_codes` is system|code.
OrRefusal<LookedUp> look_up_details(const HttpExchange& exchange, const Identifier& identifier,
                                    std::span<const std::string> height_codes, Instant now);

}  // namespace ventgate::gateway
