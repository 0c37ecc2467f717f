#include "ventgate/core/signal/lanes.hpp"

#include <functional>
#include <numeric>

namespace ventgate {
namespace {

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
  const auto lower = [](Lanes lowest, Lanes next) { return next < lowest ? next : lowest; };
  const Lanes both = fold_in_lanes(values, Lanes{values[0], values[0]}, lower, lower);
  return both[1] < both[0] ? both[1] : both[0];
}

double highest_of(std::span<const double> values) {
  const auto higher = [](Lanes highest, Lanes next) { return highest < next ? next : highest; };
  const Lanes both = fold_in_lanes(values, Lanes{values[0], values[0]}, higher, higher);
  return both[0] < both[1] ? both[1] : both[0];
}

double total_of(std::span<const double> values) {
  Lanes a{};
  Lanes b{};
  std::size_t next = 0;
  for (; next + 4 <= values.size(); next += 4) {
    a += lanes_at(&values[next]);
    b += lanes_at(&values[next + 2]);
  }
  return std::accumulate(values.begin() + static_cast<std::ptrdiff_t>(next), values.end(), (a + b)[0] + (a + b)[1]);
}

std::size_t count_above(std::span<const double> values, double limit) {
  decltype(Lanes{} > limit) counts{};
  for (std::size_t i = 0; i + 1 < values.size(); i += 2) {
    counts -= lanes_at(&values[i]) > limit;  // true is -1
  }
  return counts[0] + counts[1] + (values.size() % 2 == 1 && values.back() > limit ? 1 : 0);
}

bool all_within(std::span<const double> values, double low, double high) {
  // A lane is 1 while all is well. GCC takes a vector of truths apart lane by lane.
  const auto keep = [&](Lanes well, Lanes next) {
    const Lanes raised = next < low ? low : next;
    return (high < raised ? high : raised) == next ? well : 0;
  };
  const Lanes both = fold_in_lanes(values, Lanes{1, 1}, keep, std::multiplies{});
  return both[0] * both[1] == 1;
}

}  // namespace ventgate
