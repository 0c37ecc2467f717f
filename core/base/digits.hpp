#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "ventgate/core/base/text.hpp"
#include "ventgate/core/base/time.hpp"

// For printing millions of values. Each writes at `out`, returns the end, and may spoil three bytes beyond it.
namespace ventgate {

// Room for any number or time, with those three.
constexpr std::size_t longest_value_text = 330;

// For each number below 1000, its three digits, and then how many it has without leading zeros.
inline constexpr auto digit_groups = [] {
  std::array<char, std::size_t{4} * 1001> table{};
  for (std::size_t n = 0; n < 1000; ++n) {
    table[4 * n] = static_cast<char>('0' + n / 100);
    table[4 * n + 1] = static_cast<char>('0' + n / 10 % 10);
    table[4 * n + 2] = static_cast<char>('0' + n % 10);
    table[4 * n + 3] = static_cast<char>(n < 10 ? 1 : n < 100 ? 2 : 3);
  }
  return table;
}();

// The last `count` digits, up to three, of a number below 1000.
inline char* write_group(char* out, std::size_t number, std::size_t count) {
  std::memcpy(out, &digit_groups[4 * number + 3 - count], 4);
  return out + count;
}

char* write_large(char* out, std::uint64_t number);

inline char* write_whole(char* out, std::uint64_t number) {
  if (number < 1000) {
    return write_group(out, number, digit_groups[4 * number + 3]);
  }
  const std::uint64_t thousands = number / 1000;
  return thousands < 1000 ? write_group(write_group(out, thousands, digit_groups[4 * thousands + 3]), number % 1000, 3)
                          : write_large(out, number);
}

// Through format_fixed.
char* write_any_fixed(char* out, double value, int decimals);

// The text of format_fixed.
template <int Decimals>
inline char* write_fixed(char* out, double value) {
  constexpr std::uint32_t scale = std::array{1, 10, 100, 1000, 10'000, 100'000, 1'000'000}.at(Decimals);
  // Doubles of this size have no fraction, so adding it rounds, and leaves the whole number in the low bits.
  constexpr double rounder = 0x1p52;
  const double scaled = std::abs(value) * scale;
  const double shifted = scaled + rounder;
  const std::uint64_t digits = std::bit_cast<std::uint64_t>(shifted) - std::bit_cast<std::uint64_t>(rounder);
  if (digits >= 1'000'000'000'000'000 || std::abs(shifted - rounder - scaled) >= 0.5) [[unlikely]] {
    return write_any_fixed(out, value, Decimals);
  }
  *out = '-';
  out += static_cast<int>(std::signbit(value)) & static_cast<int>(digits != 0);
  out = write_whole(out, digits / scale);
  if constexpr (Decimals > 0) {
    *out++ = '.';
  }
  if constexpr (Decimals > 3) {
    return write_group(write_group(out, digits % scale / 1000, Decimals - 3), digits % 1000, 3);
  }
  return Decimals > 0 ? write_group(out, digits % scale, Decimals) : out;
}

// The text of format_iso with three decimals. It keeps the date, which seldom changes.
class IsoWriter {
 public:
  char* write(char* out, Timestamp stamp);

 private:
  Period day_;
  std::array<char, 11> date_{};  // with its T
};

}  // namespace ventgate
