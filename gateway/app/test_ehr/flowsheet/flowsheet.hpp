#pragma once

#include <span>
#include <string>
#include <string_view>

#include "ventgate/gateway/app/test_ehr/flowsheet/record.hpp"
#include "ventgate/mapping/profile/profile.hpp"

namespace ventgate::gateway {

struct Feed {
  std::string_view protocol;
  const Inbox& inbox;
  const mapping::Profile& profile;  // says what the codes mean
};

// A table for each patient, then a summary for each protocol. A table that two protocols agree on is shown once.
std::string draw_flowsheet(std::span<const Feed> feeds);

}  // namespace ventgate::gateway
