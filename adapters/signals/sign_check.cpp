#include "ventgate/adapters/signals/sign_check.hpp"

#include <cmath>
#include <utility>

namespace ventgate::adapters {
namespace {

constexpr double sign_window_s = 10;
// Standard deviations. Below them nothing is breathing, or the pressure is CPAP and says nothing of the sign.
constexpr double least_flow_swing_l_min = 3;
constexpr double least_pressure_swing_cmh2o = 1;
constexpr double clear_correlation = 0.2;
// A fit of coughing also opposes flow and pressure, but not for this long.
constexpr int opposed_windows_to_refuse = 3;

}  // namespace

FlowSignCheck::FlowSignCheck(const DecoderContext& context, WaveformSink sink)
    : context_(context), sink_(std::move(sink)) {}

void FlowSignCheck::push(const WaveformEvent& event) {
  if (settled_) {
    sink_(event);
    return;
  }
  held_.hold(event);
  if (const auto* start = std::get_if<StreamStart>(&event)) {
    rate_hz_ = start->rate_hz;
  } else if (const auto* samples = std::get_if<Samples>(&event)) {
    for (std::size_t i = 0; i < samples->flow_l_min.size() && !settled_; ++i) {
      add(samples->flow_l_min[i], samples->pressure_cmh2o[i]);
    }
  } else if (std::holds_alternative<StreamEnd>(event)) {
    if (windows_ == 0) {
      judge_window();
    }
    if (opposed_windows_ == windows_) {
      refuse();
    }
    settled_ = true;
  }
  if (settled_ || (windows_ > 0 && opposed_windows_ == 0) || held_.overfull()) {
    held_.release_all(sink_);
  }
}

void FlowSignCheck::add(double flow, double pressure) {
  sums_.count += 1;
  sums_.flow += flow;
  sums_.pressure += pressure;
  sums_.flow_squared += flow * flow;
  sums_.pressure_squared += pressure * pressure;
  sums_.product += flow * pressure;
  if (sums_.count >= sign_window_s * rate_hz_) {
    judge_window();
  }
}

void FlowSignCheck::judge_window() {
  const Sums sums = std::exchange(sums_, {});
  const auto covariance = [&](double product, double left, double right) {
    return (product - left * right / sums.count) / sums.count;
  };
  const double flow_swing = std::sqrt(covariance(sums.flow_squared, sums.flow, sums.flow));
  const double pressure_swing = std::sqrt(covariance(sums.pressure_squared, sums.pressure, sums.pressure));
  const bool ventilated = flow_swing >= least_flow_swing_l_min && pressure_swing >= least_pressure_swing_cmh2o;
  const double correlation =
      ventilated ? covariance(sums.product, sums.flow, sums.pressure) / (flow_swing * pressure_swing) : 0;
  ++windows_;
  confirmed_ = correlation > clear_correlation;
  settled_ = confirmed_;
  opposed_windows_ = correlation < -clear_correlation ? opposed_windows_ + 1 : 0;
  if (opposed_windows_ == opposed_windows_to_refuse) {
    refuse();
  }
}

void FlowSignCheck::refuse() const {
  context_.refuse(0,
                  "the sign of flow is in doubt, since flow falls as airway pressure rises; say "
                  "inspiration-negative or inspiration-positive with " +
                      option_hint("flow_sign"));
}

}  // namespace ventgate::adapters
