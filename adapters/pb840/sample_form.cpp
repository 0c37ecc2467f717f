#include "ventgate/adapters/pb840/sample_form.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "ventgate/core/base/text.hpp"

namespace ventgate::adapters {
namespace {

bool has_decimals(std::string_view number, std::size_t decimals) {
  number.remove_prefix(number.starts_with('-') ? 1 : 0);
  const std::size_t point = number.find('.');
  if (point < 1 || point > 3 || number.size() != point + 1 + decimals) {
    return false;
  }
  return std::ranges::all_of(number.substr(0, point), is_digit) &&
         std::ranges::all_of(number.substr(point + 1), is_digit);
}

// "02.50" is what is left of "102.50".
bool has_leading_zero(std::string_view number) {
  number.remove_prefix(number.starts_with('-') ? 1 : 0);
  return number.size() > 1 && number[0] == '0' && is_digit(number[1]);
}

template <class Test>
bool both_values(std::string_view sample, Test test) {
  const std::size_t comma = sample.find(',');
  return comma != std::string_view::npos && test(trim(sample.substr(0, comma))) && test(trim(sample.substr(comma + 1)));
}

}  // namespace

bool has_wire_form(std::string_view sample) {
  return both_values(sample, [](std::string_view value) { return has_decimals(value, 2) && !has_leading_zero(value); });
}

// It lets a leading zero pass, because the decoder's fast path does, and the two must agree.
bool has_journal_form(std::string_view sample) {
  // A collector's replay gives nine decimals to a value that needs more than two.
  const auto is_plain = [](std::string_view value) { return has_decimals(value, 2) || has_decimals(value, 9); };
  // Older gateways gave six to a line that came with a time.
  const auto is_widened = [](std::string_view value) { return has_decimals(value, 6) && value.ends_with("0000"); };
  return both_values(sample, is_plain) || both_values(sample, is_widened);
}

bool has_cut_form(std::string_view sample) {
  const auto completes = [&](const char* ending) { return has_wire_form(std::string(sample) + ending); };
  return std::ranges::any_of(std::array{"0", "00", ".00"}, completes);
}

}  // namespace ventgate::adapters
