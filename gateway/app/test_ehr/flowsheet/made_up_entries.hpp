#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "ventgate/gateway/app/test_ehr/flowsheet/record.hpp"

namespace ventgate::gateway {

struct MadeUpEntry {
  Period window;
  double tvi_ml = 0;
};

// A therapist copies an ordinary breath from the ventilator's screen now and then. Here that is the median, to the
// nearest 10 mL, in the first, the middle and the last of the windows whose median is not a fused breath's.
// `values` are one patient's.
std::vector<MadeUpEntry> make_up_entries(std::span<const ReceivedValue* const> values, std::string_view median_code);

}  // namespace ventgate::gateway
