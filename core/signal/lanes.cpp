#include "ventgate/core/signal/lanes.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <limits>
#include <numeric>

namespace ventgate {
namespace {

constexpr auto lower = [](Lanes lowest, Lanes next) { return next < lowest ? next : lowest; };
constexpr auto higher = [](Lanes highest, Lanes next) { return highest < next ? next : highest; };

// Four results grow side by side, and `add` may get a value twice.
template <class Add, class Join>
Lanes fold_in_lanes(std::span<const double> values, Lanes start, Add add, Join join) {
  constexpr std::size_t step = 8;
  if (values.size() < step) {
    for (const double value : values) {
      start = add(start, Lanes{value, value});
    }
    return start;
  }
  const double* last = &values[values.size() - step];
  Lanes a = add(start, lanes_at(last));
  Lanes b = add(start, lanes_at(last + 2));
  Lanes c = add(start, lanes_at(last + 4));
  Lanes d = add(start, lanes_at(last + 6));
  for (const double* at = values.data(); at < last; at += step) {
    a = add(a, lanes_at(at));
    b = add(b, lanes_at(at + 2));
    c = add(c, lanes_at(at + 4));
    d = add(d, lanes_at(at + 6));
  }
  return join(join(a, b), join(c, d));
}

// Passes over eight values at a time while none is beyond zero.
template <class Beyond>
std::size_t first_beyond_zero(std::span<const double> values, std::size_t next, Beyond beyond) {
  for (; next + 8 <= values.size(); next += 8) {
    Lanes furthest{};
#pragma GCC unroll 4
    for (std::size_t pair = 0; pair < 8; pair += 2) {
      const Lanes both = lanes_at(&values[next + pair]);
      furthest = beyond(both, furthest) ? both : furthest;
    }
    if (beyond(furthest[0] + furthest[1], 0.0)) {
      break;
    }
  }
  while (next < values.size() && !beyond(values[next], 0.0)) {
    ++next;
  }
  return next;
}

}  // namespace

std::size_t first_positive(std::span<const double> values, std::size_t from) {
  return first_beyond_zero(values, from, std::greater{});
}

std::size_t first_negative(std::span<const double> values, std::size_t from) {
  return first_beyond_zero(values, from, std::less{});
}

double lowest_of(std::span<const double> values) {
  const Lanes both = fold_in_lanes(values, Lanes{values[0], values[0]}, lower, lower);
  return both[1] < both[0] ? both[1] : both[0];
}

double highest_of(std::span<const double> values) {
  const Lanes both = fold_in_lanes(values, Lanes{values[0], values[0]}, higher, higher);
  return both[0] < both[1] ? both[1] : both[0];
}

Extent extent_of(std::span<const double> values) {
  constexpr double far = std::numeric_limits<double>::infinity();
  constexpr std::size_t step = 8;
  Lanes lowest{far, far};
  Lanes highest{-far, -far};
  Lanes total{};
  const auto add = [&](const double* at, const double* shares) {
    const Lanes a = lanes_at(at);
    const Lanes b = lanes_at(at + 2);
    const Lanes c = lanes_at(at + 4);
    const Lanes d = lanes_at(at + 6);
    total += shares == nullptr ? (a + b) + (c + d)
                               : (a * lanes_at(shares) + b * lanes_at(shares + 2)) +
                                     (c * lanes_at(shares + 4) + d * lanes_at(shares + 6));
    lowest = lower(lowest, lower(lower(a, b), lower(c, d)));
    highest = higher(highest, higher(higher(a, b), higher(c, d)));
  };
  if (values.size() < step) {
    return {lowest_of(values), highest_of(values), std::accumulate(values.begin(), values.end(), 0.0)};
  }
  const std::size_t rest = values.size() % step;
  for (std::size_t next = 0; next + step <= values.size(); next += step) {
    add(&values[next], nullptr);
  }
  // The last eight again, of which only those count in the total that are not in it yet.
  static constexpr std::array<double, 2 * step> shares{0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1};
  add(&values[values.size() - step], &shares[rest]);
  return {std::min(lowest[0], lowest[1]), std::max(highest[0], highest[1]), total[0] + total[1]};
}

std::size_t count_above(std::span<const double> values, double limit) {
  decltype(Lanes{} > limit) counts{};
  for (std::size_t i = 0; i + 1 < values.size(); i += 2) {
    counts -= lanes_at(&values[i]) > limit;  // true is -1
  }
  return counts[0] + counts[1] + (values.size() % 2 == 1 && values.back() > limit ? 1 : 0);
}

bool all_within(std::span<const double> values, double low, double high) {
  return values.empty() || extent_of(values).is_within(low, high);
}

}  // namespace ventgate
