#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "ventgate/core/summary/catalogue.hpp"

namespace ventgate {

// A median is one of the values: of two middle ones, the lower. `each` keeps every breath's value, at that breath's
// time.
enum class Statistic { median, mean, minimum, maximum, last, each };

struct ChartValue {
  std::variant<double, std::string> value;  // in the quantity's unit
  std::optional<Instant> time;              // absent if it stands for the whole window
  bool above_target = false;                // a single breath whose volume class is above 0
  bool corrected = false;                   // for a leak
};

// What a window has to chart for a quantity: nothing if it is not known, and nothing that ventgate measures if the
// window has no effective breath or a leak leaves it in doubt. Window quantities ignore the statistic. A device's text
// gives its last value.
std::vector<ChartValue> chart_values(const Window& window, const Quantity& quantity, Statistic statistic);

// Of at least one value. `each` counts as `last`.
double reduce(std::vector<double> values, Statistic statistic);

}  // namespace ventgate
