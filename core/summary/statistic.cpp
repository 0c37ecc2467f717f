#include "ventgate/core/summary/statistic.hpp"

#include <algorithm>
#include <numeric>

#include "ventgate/core/base/overloaded.hpp"
#include "ventgate/core/summary/leak_checks.hpp"

namespace ventgate {
namespace {

using ChartValues = std::vector<ChartValue>;

ChartValues breath_values(const Window& window, BreathNumber read, Statistic statistic, bool correctable) {
  ChartValues each;
  std::vector<double> numbers;
  numbers.reserve(window.breaths.size());
  bool any_corrected = false;
  for (const Breath& breath : window.breaths) {
    const bool corrected = correctable && breath.corrected;
    if (const auto number = read(breath); number && statistic == Statistic::each) {
      each.push_back({*number, breath.start->time, breath.tvv > 0, corrected});
    } else if (number) {
      numbers.push_back(*number);
      any_corrected = any_corrected || corrected;
    }
  }
  if (numbers.empty() || (any_corrected && statistic == Statistic::median && leak_unsettles_median(window, numbers))) {
    return each;
  }
  return {{.value = reduce(std::move(numbers), statistic), .corrected = any_corrected}};
}

ChartValues device_values(const Window& window, std::string_view name, Statistic statistic) {
  ChartValues each;
  std::vector<double> numbers;
  for (const DeviceReport& report : window.reports) {
    const auto reading = std::ranges::find(report.readings, name, &Reading::quantity);
    if (reading != report.readings.end()) {
      each.push_back({reading->value, report.time});
      if (const auto* number = std::get_if<double>(&reading->value)) {
        numbers.push_back(*number);
      }
    } else if (statistic == Statistic::last) {
      // A setting that no longer applies, as after a change of mode, must not be charted as if it did.
      each.clear();
    }
  }
  if (each.empty() || statistic == Statistic::each) {
    return each;
  }
  return {{numbers.empty() ? each.back().value : reduce(std::move(numbers), statistic)}};
}

}  // namespace

std::vector<ChartValue> chart_values(const Window& window, const Quantity& quantity, Statistic statistic) {
  const bool correctable = quantity.under_leak == UnderLeak::corrected;
  if ((correctable && leak_swamps_volumes(window)) ||
      (quantity.under_leak == UnderLeak::expired && leak_hides_expiration(window))) {
    return {};
  }
  return std::visit(Overloaded{
                        [&](BreathNumber read) { return breath_values(window, read, statistic, correctable); },
                        [&](WindowNumber read) {
                          const auto number = window.breaths.empty() ? std::nullopt : read(window);
                          const bool corrected = correctable && window.tally().corrected > 0;
                          return number ? ChartValues{{.value = *number, .corrected = corrected}} : ChartValues{};
                        },
                        [&](DeviceReading) { return device_values(window, quantity.name, statistic); },
                        [](BreathWord) { return ChartValues{}; },
                        [](BreathTime) { return ChartValues{}; },
                    },
                    quantity.source);
}

double reduce(std::vector<double> values, Statistic statistic) {
  switch (statistic) {
    case Statistic::median:
      std::ranges::sort(values);
      return values[(values.size() - 1) / 2];
    case Statistic::mean:
      return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
    case Statistic::minimum:
      return std::ranges::min(values);
    case Statistic::maximum:
      return std::ranges::max(values);
    case Statistic::last:
    case Statistic::each:
      break;
  }
  return values.back();
}

}  // namespace ventgate
