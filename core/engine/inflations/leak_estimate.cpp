#include "ventgate/core/engine/inflations/leak_estimate.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "ventgate/core/signal/statistics.hpp"

namespace ventgate {
namespace {

// The frames up to each real expiration.
std::vector<std::span<const GasBalance>> split_into_breaths(std::span<const GasBalance> frames) {
  std::vector<std::span<const GasBalance>> breaths;
  for (auto first = frames.begin(), next = first; next != frames.end();) {
    if (next++->has_expiration || next == frames.end()) {
      breaths.emplace_back(std::exchange(first, next), next);
    }
  }
  return breaths;
}

struct OrdinaryBreaths {
  std::vector<GasBalance> frames;
  double usual_loss_l_min = 0;
};

// A leak takes from every breath alike. Suction and other bursts take far more from a few, and are left out.
OrdinaryBreaths without_bursts(std::span<const GasBalance> frames, double burst_ml) {
  const auto breaths = split_into_breaths(frames);
  std::vector<double> losses;
  losses.reserve(breaths.size());
  for (const auto breath : breaths) {
    const BalanceSum sum = sum_of(breath);
    losses.push_back(sum.net_ml / sum.seconds / ml_s_in_l_min);
  }
  OrdinaryBreaths ordinary{.usual_loss_l_min = losses.empty() ? 0 : median(losses)};
  for (const auto breath : breaths) {
    const BalanceSum sum = sum_of(breath);
    if (sum.net_ml - ordinary.usual_loss_l_min * ml_s_in_l_min * sum.seconds < burst_ml) {
      ordinary.frames.insert(ordinary.frames.end(), breath.begin(), breath.end());
    }
  }
  return ordinary;
}

// The rate of loss in L/min, over a stretch from each frame on.
std::vector<double> losses_by_stretch(std::span<const GasBalance> frames, Duration stretch) {
  std::vector<double> losses;
  BalanceSum sum;
  for (auto first = frames.begin(), next = first; next != frames.end();) {
    for (sum.add(*next++); first != next && sum.seconds >= to_seconds(stretch); sum.add(*first++, -1)) {
      losses.push_back(sum.net_ml / sum.seconds / ml_s_in_l_min);
    }
  }
  return losses;
}

// Where a leak starts or stops, the estimate lies between the losses before and after, and fits neither.
bool is_changing(std::span<const GasBalance> frames, Duration at, double mean_l_min, const LeakLimits& limits) {
  const auto split = std::ranges::lower_bound(frames, at, {}, &GasBalance::start);
  const auto differs = [&](std::span<const GasBalance> side) {
    const std::vector<double> losses = losses_by_stretch(side, limits.stretch);
    return !losses.empty() && std::abs(median(losses) - mean_l_min) > std::max(limits.change_l_min, mean_l_min / 3);
  };
  return differs({frames.begin(), split}) && differs({split, frames.end()});
}

}  // namespace

LeakEstimate estimate_leak(std::span<const GasBalance> around, Duration at, const EngineSettings& settings) {
  using enum LeakEstimate::State;
  const LeakLimits& limits = settings.leak;
  // Restless breathing moves the volume in the chest this far from the middle, and no further.
  const double chest_ml = settings.leak_trapped_ml / 2;
  const auto [frames, usual_loss_l_min] = without_bursts(around, chest_ml);
  const BalanceSum all = sum_of(frames);
  if (all.seconds < 2 * to_seconds(limits.stretch) || all.root_area <= 0) {
    const auto falls_short = [&](const GasBalance& frame) { return frame.net_ml > 2 * limits.tolerance * frame.in_ml; };
    return {frames.size() >= 3 && std::ranges::all_of(frames, falls_short) ? settling : none};
  }
  // The median follows a leak that starts or stops without lag.
  const std::vector<double> losses = losses_by_stretch(frames, limits.stretch);
  const double mean_l_min = median(losses);
  const double lost_ml = mean_l_min * ml_s_in_l_min * all.seconds;
  const bool sustained =
      usual_loss_l_min > mean_l_min / 4 && (quantile(losses, 0.1) > mean_l_min / 4 || lost_ml > chest_ml);
  if (!sustained || mean_l_min < limits.least_l_min || lost_ml <= limits.tolerance * all.in_ml) {
    return {none};
  }
  if (is_changing(frames, at, mean_l_min, limits)) {
    return {settling};
  }
  return {known, fit_leak(mean_l_min, frames)};
}

}  // namespace ventgate
