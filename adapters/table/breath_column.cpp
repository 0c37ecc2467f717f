#include "ventgate/adapters/table/breath_column.hpp"

#include <limits>
#include <utility>

#include "ventgate/core/base/text.hpp"

namespace ventgate::adapters {
namespace {

class BreathColumn {
 public:
  BreathColumn(std::size_t index, bool counts) : index_(index), counts_(counts) {}

  std::optional<BreathStart> operator()(Cells row) {
    const std::string_view cell = cell_at(row, index_);
    const auto number = numbers_.read(cell);
    // A counter that misses a row has not moved.
    if (!number && counts_) {
      return std::nullopt;
    }
    const bool says_yes = equal_ignoring_case(cell.substr(0, 4), "insp") || equal_ignoring_case(cell, "true");
    const double value = number.value_or(says_yes ? 1 : 0);
    const double last = std::exchange(last_, value);
    counts_ = counts_ || value > 1;
    const bool wrapped = value == 0 && (last == 255 || last == 65'535);
    if (value == last || (value <= 0 && !wrapped)) {
      return std::nullopt;
    }
    const bool numbered = counts_ && value <= std::numeric_limits<std::uint32_t>::max();
    return BreathStart{numbered ? std::optional{static_cast<std::uint32_t>(value)} : std::nullopt};
  }

 private:
  std::size_t index_;
  NumberReader numbers_;
  bool counts_;
  double last_ = 0;
};

}  // namespace

RowMarks marks_in_column(std::size_t index, const Label& label) {
  const bool named_as_counter = parse_label(label.text).role == Role::breath && !is_named(label, "breath");
  return BreathColumn(index, named_as_counter);
}

}  // namespace ventgate::adapters
