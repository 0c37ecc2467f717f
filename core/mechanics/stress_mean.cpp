#include "ventgate/core/mechanics/stress_mean.hpp"

#include <cmath>

#include "ventgate/core/signal/statistics.hpp"

namespace ventgate {

void StressMean::add(const StressFit& fit, const StressIndexLimits& limits) {
  std::erase_if(recent_, [&](const StressFit& old) { return fit.elapsed - old.elapsed >= limits.mean_span; });
  recent_.push_back(fit);
}

double StressMean::of_all() const {
  double sum = 0;
  for (const StressFit& fit : recent_) {
    sum += fit.index;
  }
  return sum / static_cast<double>(recent_.size());
}

std::optional<double> StressMean::of_agreeing(const StressIndexLimits& limits) const {
  const double flow_l_min = recent_.back().flow_l_min;
  std::vector<double> indices;
  for (const StressFit& fit : recent_) {
    // Each may be off the set flow by the tolerance.
    if (std::abs(fit.flow_l_min - flow_l_min) <= 2 * limits.flow_tolerance * flow_l_min) {
      indices.push_back(fit.index);
    }
  }
  const std::size_t fitted = indices.size();
  const double middle = median(indices);
  std::erase_if(indices, [&](double index) { return std::abs(index - middle) > limits.agreement; });
  const bool agreed = indices.size() >= limits.least_breaths && 3 * indices.size() >= 2 * fitted;
  return agreed ? std::optional{mean(indices)} : std::nullopt;
}

}  // namespace ventgate
