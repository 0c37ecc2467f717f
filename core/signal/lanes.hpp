#pragma once

#include <cmath>
#include <cstring>
#include <span>

// Two doubles at a time, as every 64-bit processor can. Each lane rounds as a lone double does, so digits are the same
// on all of them.
namespace ventgate {

using Lanes [[gnu::vector_size(2 * sizeof(double))]] = double;

inline Lanes lanes_at(const double* values) {
  Lanes lanes;
  std::memcpy(&lanes, values, sizeof lanes);
  return lanes;
}

// As std::ranges::min and max, but for the sign of a zero. There must be a value.
double lowest_of(std::span<const double> values);
double highest_of(std::span<const double> values);
std::size_t count_above(std::span<const double> values, double limit);

// All three in one pass. With a NaN among the values, the total is NaN and the others mean nothing. There must be a
// value.
struct Extent {
  double lowest = 0;
  double highest = 0;
  double total = 0;

  [[nodiscard]] bool is_within(double low, double high) const {
    return low <= lowest && highest <= high && !std::isnan(total);
  }
};
Extent extent_of(std::span<const double> values);

// The place of the first such value from `from` on, or else the size.
std::size_t first_positive(std::span<const double> values, std::size_t from);
std::size_t first_negative(std::span<const double> values, std::size_t from);
// NaN is within no limits.
bool all_within(std::span<const double> values, double low, double high);

}  // namespace ventgate
