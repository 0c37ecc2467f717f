#include "ventgate/adapters/table/breath_column.hpp"

#include <limits>
#include <utility>

#include "ventgate/core/base/text.hpp"

namespace ventgate::adapters {

RowMarks marks_in_column(std::size_t index, const Label& label) {
  const bool named_as_counter = parse_label(label.text).role == Role::breath && !is_named(label, "breath");
  return [index, counts = named_as_counter, numbers = NumberReader(),
          previous = 0.0](Cells row) mutable -> std::optional<BreathStart> {
    const std::string_view cell = cell_at(row, index);
    const auto number = numbers.read(cell);
    // A counter that misses a row has not moved.
    if (!number && counts) {
      return std::nullopt;
    }
    const bool says_yes = equal_ignoring_case(cell.substr(0, 4), "insp") || equal_ignoring_case(cell, "true");
    const double value = number.value_or(says_yes ? 1 : 0);
    const double last = std::exchange(previous, value);
    counts = counts || value > 1;
    const bool wrapped = value == 0 && (last == 255 || last == 65'535);
    if (value == last || (value <= 0 && !wrapped)) {
      return std::nullopt;
    }
    const bool numbered = counts && value <= std::numeric_limits<std::uint32_t>::max();
    return BreathStart{numbered ? std::optional{static_cast<std::uint32_t>(value)} : std::nullopt};
  };
}

}  // namespace ventgate::adapters
