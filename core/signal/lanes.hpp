#pragma once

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
double total_of(std::span<const double> values);
std::size_t count_above(std::span<const double> values, double limit);
// The place of the first such value from `from` on, or else the size.
std::size_t first_positive(std::span<const double> values, std::size_t from);
std::size_t first_negative(std::span<const double> values, std::size_t from);
// NaN is within no limits.
bool all_within(std::span<const double> values, double low, double high);

}  // namespace ventgate
