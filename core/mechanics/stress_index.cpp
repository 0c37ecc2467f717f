#include "ventgate/core/mechanics/stress_index.hpp"

#include <algorithm>
#include <limits>
#include <numbers>
#include <utility>

#include "ventgate/core/mechanics/power_correlation.hpp"
#include "ventgate/core/signal/lanes.hpp"
#include "ventgate/core/signal/statistics.hpp"

namespace ventgate {
namespace {

// Whole samples that together last at least `trim`.
std::size_t trimmed_samples(const Frame& frame, const StressIndexLimits& limits) {
  return static_cast<std::size_t>(std::ceil(to_seconds(limits.trim) * frame.rate_hz - 1e-9));
}

// False only if no `length` samples in a row are within the tolerance of the median of the `count` that inspire.
// That rules out most breaths without their median, which is slow to find.
bool may_be_constant(std::span<const double> flow, std::size_t count, std::size_t length,
                     const StressIndexLimits& limits) {
  constexpr double rounding = 1e-9;
  const double below = 1 - limits.flow_tolerance - rounding;
  const double above = 1 + limits.flow_tolerance + rounding;
  // Three samples of each stretch say which medians would suit it. This is the least of them all, times `above`.
  constexpr double none = std::numeric_limits<double>::infinity();
  const auto lower = [](Lanes a, Lanes b) { return b < a ? b : a; };
  const auto higher = [](Lanes a, Lanes b) { return a < b ? b : a; };
  Lanes least_of_each{none, none};
  const auto consider = [&](Lanes start, Lanes middle, Lanes end) {
    const Lanes low = lower(lower(start, middle), end);
    const Lanes high = higher(higher(start, middle), end);
    const Lanes level = high * below <= low * above ? high : none;
    least_of_each = lower(least_of_each, high > limits.inspiration_l_min * below ? level : none);
  };
  std::size_t first = 0;
  for (; first + length < flow.size(); first += 2) {
    consider(lanes_at(&flow[first]), lanes_at(&flow[first + length / 2]), lanes_at(&flow[first + length - 1]));
  }
  if (first + length == flow.size()) {
    consider(Lanes{} + flow[first], Lanes{} + flow[first + length / 2], Lanes{} + flow.back());
  }
  const double least = std::min(least_of_each[0], least_of_each[1]);
  // Where flow decays, only its peak is level, and the median lies far below that.
  return 2 * count_above(flow, least / above) >= count;
}

// One b, with what is known of its correlation.
class Trial {
 public:
  Trial(const PowerCorrelation& correlation, double b)
      : correlation_(&correlation), b_(b), estimate_(correlation.estimate(b)) {}

  [[nodiscard]] double b() const { return b_; }
  // These go by the exact correlation, but seldom need to work it out.
  bool beats(Trial& other) {
    return is_clear(estimate_ - other.estimate_) ? estimate_ > other.estimate_ : exact() > other.exact();
  }
  bool is_below(double r) { return (is_clear(estimate_ - r) ? estimate_ : exact()) < r; }

 private:
  static bool is_clear(double difference) { return std::abs(difference) > 2 * PowerCorrelation::estimate_error; }
  double exact() { return exact_ ? *exact_ : exact_.emplace(correlation_->exact(b_)); }

  const PowerCorrelation* correlation_;
  double b_;
  double estimate_;
  std::optional<double> exact_;
};

// By golden-section search.
Trial where_highest(const PowerCorrelation& correlation, double low, double high, double tolerance) {
  constexpr double share = 1 / std::numbers::phi;
  Trial inner(correlation, low + (high - low) * share);
  // `inner` stays nearer to `high`, which may come to lie below `low`.
  while (std::abs(high - low) > tolerance) {
    if (Trial other(correlation, low + (inner.b() - low) * share); other.beats(inner)) {
      high = std::exchange(inner, other).b();
    } else {
      low = std::exchange(high, other.b());
    }
  }
  return inner;
}

}  // namespace

std::optional<SampleRange> find_constant_flow(const Frame& frame, std::size_t x0, const StressIndexLimits& limits) {
  // Three parameters need some points to spare.
  constexpr std::size_t fewest_points = 6;
  const auto flow = std::span(frame.flow_l_min).first(x0);
  const auto inspiring = [&](double value) { return value > limits.inspiration_l_min; };
  const std::size_t count = count_above(flow, limits.inspiration_l_min);
  const auto by_share = static_cast<std::size_t>(std::ceil(limits.least_share * static_cast<double>(count)));
  const std::size_t shortest = std::max(fewest_points, by_share) + 2 * trimmed_samples(frame, limits);
  // The search below lets NaN pass.
  const auto has_nan = [&] { return count_above(flow, -std::numeric_limits<double>::infinity()) < flow.size(); };
  if (count == 0 || (!may_be_constant(flow, count, shortest, limits) && !has_nan())) {
    return std::nullopt;
  }
  std::vector<double> inspiration(count);
  std::ranges::copy_if(flow, inspiration.begin(), inspiring);
  const double steady = median(inspiration);
  SampleRange longest;
  for (SampleRange run; run.end < x0;) {
    if (std::abs(flow[run.end++] - steady) > limits.flow_tolerance * steady) {
      run.first = run.end;
    }
    longest = run.size() > longest.size() ? run : longest;
  }
  return longest.size() >= shortest ? std::optional{longest} : std::nullopt;
}

StressIndex fit_stress_index(const Frame& frame, SampleRange constant_flow, const StressIndexLimits& limits) {
  // Far beyond any lung. A best fit at either end is no fit.
  constexpr double lowest = 0.1;
  constexpr double highest = 4;
  constexpr double tolerance = 1e-4;
  const std::size_t trim = trimmed_samples(frame, limits);
  const auto pressure =
      std::span(frame.pressure_cmh2o).subspan(constant_flow.first + trim, constant_flow.size() - 2 * trim);
  // For a given b the fit is a straight line, and the best b is that of the highest correlation.
  const PowerCorrelation correlation(pressure, trim, frame.rate_hz);
  Trial best = where_highest(correlation, lowest, highest, tolerance);
  const double b = best.b();
  if (best.is_below(limits.least_r) || b < lowest + 10 * tolerance || b > highest - 10 * tolerance) {
    return {.reason = Unfit::poor_fit};
  }
  return {.index = b};
}

}  // namespace ventgate
