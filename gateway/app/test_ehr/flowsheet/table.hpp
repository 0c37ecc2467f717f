#pragma once

#include <span>
#include <string>

#include "ventgate/gateway/app/test_ehr/flowsheet/record.hpp"
#include "ventgate/mapping/profile/profile.hpp"

namespace ventgate::gateway {

// The row of `profile` with this value's code and unit, or null.
const mapping::Row* row_of(const ReceivedValue& value, const mapping::Profile& profile);
bool is_fused_volume(const mapping::Row* row);

// One patient's values in 80 columns, a line or more for each window. They must be in order of time. Those that
// `profile` has no row for are listed below, by the names that they came with.
std::string draw_table(std::span<const ReceivedValue* const> values, const mapping::Profile& profile);

}  // namespace ventgate::gateway
