#include "ventgate/gateway/app/test_ehr/flowsheet/made_up_entries.hpp"

#include <cmath>

#include "ventgate/core/base/text.hpp"

namespace ventgate::gateway {

std::vector<MadeUpEntry> make_up_entries(std::span<const ReceivedValue* const> values, std::string_view median_code) {
  std::set<std::pair<std::string_view, Instant>> of_breaths;  // only fused volumes have a time of their own
  for (const ReceivedValue* value : values) {
    if (!value->end && !value->withdrawn) {
      of_breaths.emplace(value->value, value->time);
    }
  }
  std::map<Instant, MadeUpEntry> ordinary;
  for (const ReceivedValue* value : values) {
    const auto ml =
        value->code == median_code && value->end && !value->withdrawn ? parse_number(value->value) : std::nullopt;
    if (ml &&
        of_breaths.lower_bound({value->value, value->time}) == of_breaths.lower_bound({value->value, *value->end})) {
      ordinary[value->time] = {{value->time, *value->end}, std::round(*ml / 10) * 10};
    }
  }
  std::vector<MadeUpEntry> entries;
  for (std::size_t index = 0; const auto& [start, entry] : ordinary) {
    if (index == 0 || index == ordinary.size() / 2 || index == ordinary.size() - 1) {
      entries.push_back(entry);
    }
    ++index;
  }
  return entries;
}

}  // namespace ventgate::gateway
