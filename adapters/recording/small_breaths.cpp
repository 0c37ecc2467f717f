#include "ventgate/adapters/recording/small_breaths.hpp"

#include <algorithm>

namespace ventgate::adapters {
namespace {

constexpr double smallest_adult_ml = 100;
// Heartbeat ripple and noise move air too, but with no pressure behind it.
constexpr double least_driving_cmh2o = 2.5;
constexpr double least_inflow_ml = 1;
constexpr std::size_t fewest_small_breaths = 3;
constexpr std::size_t most_small_breaths = 1000;
// After these the answer is known, and the rest of the recording costs nothing.
constexpr std::size_t enough_adult_breaths = 5;

}  // namespace

void SmallBreathCheck::push(const WaveformEvent& event) {
  if (adult_breaths_ >= enough_adult_breaths) {
    return;
  }
  if (const auto* start = std::get_if<StreamStart>(&event)) {
    rate_hz_ = start->rate_hz;
  } else if (const auto* samples = std::get_if<Samples>(&event)) {
    for (std::size_t i = 0; i < samples->flow_l_min.size(); ++i) {
      add(samples->flow_l_min[i], samples->pressure_cmh2o[i]);
    }
  }
}

void SmallBreathCheck::add(double flow_l_min, double pressure_cmh2o) {
  if (flow_l_min > 0) {
    inflow_ml_ += flow_l_min * 1000 / 60 / rate_hz_;
    rise_cmh2o_ = std::max(rise_cmh2o_, pressure_cmh2o - before_cmh2o_.value_or(pressure_cmh2o));
    return;
  }
  if (inflow_ml_ >= smallest_adult_ml) {
    ++adult_breaths_;
  } else if (inflow_ml_ >= least_inflow_ml && rise_cmh2o_ >= least_driving_cmh2o &&
             small_ml_.size() < most_small_breaths) {
    small_ml_.push_back(inflow_ml_);
  }
  inflow_ml_ = 0;
  rise_cmh2o_ = 0;
  before_cmh2o_ = pressure_cmh2o;
}

std::optional<double> SmallBreathCheck::small_volume_ml() const {
  if (adult_breaths_ >= enough_adult_breaths || small_ml_.size() < fewest_small_breaths * (1 + adult_breaths_)) {
    return std::nullopt;
  }
  std::vector<double> sorted = small_ml_;
  std::ranges::sort(sorted);
  return sorted[sorted.size() / 2];
}

}  // namespace ventgate::adapters
