#include "ventgate/core/engine/inflations/leak.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "ventgate/core/signal/statistics.hpp"

namespace ventgate {
namespace {

// Of the share of the leak that is laminar. The weight is one over its variance.
struct ShareEstimate {
  double share = 0;
  double weight = 0;
};

struct EndOfExpiration {
  double flow_l_min = 0;
  double pressure_cmh2o = 0;
  bool triggered = false;
};

EndOfExpiration typical_end(std::span<const GasBalance> frames) {
  std::vector<double> timed_flows;
  std::vector<double> triggered_flows;
  std::vector<double> pressures;
  for (const GasBalance& frame : frames) {
    if (frame.end_pressure_cmh2o > 0) {
      (frame.ends_in_trigger ? triggered_flows : timed_flows).push_back(frame.end_flow_l_min);
      pressures.push_back(frame.end_pressure_cmh2o);
    }
  }
  if (pressures.empty()) {
    return {};
  }
  const bool triggered = 4 * triggered_flows.size() >= pressures.size();
  return {median(triggered ? triggered_flows : timed_flows), median(pressures), triggered};
}

// Triggers are set from 1 to 5 L/min, and mostly left at 3.
constexpr double usual_trigger_l_min = 3;
constexpr double trigger_spread_l_min = 1.5;
constexpr double highest_trigger_l_min = 5;

// At the end of expiration the lung draws the trigger flow, or none, so whatever else flows is the leak. `most` and
// `least` are what the two pure kinds would let out there.
ShareEstimate from_end_flow(const EndOfExpiration& end, double most, double least) {
  const double share = (most - end.flow_l_min + (end.triggered ? usual_trigger_l_min : 0)) / (most - least);
  // A lung that is still emptying when a timed breath comes hides some of the leak, which is then at least that flow.
  const bool hidden = !end.triggered && share > 1 + 1 / (most - least);
  return {share, hidden ? 0 : std::pow((most - least) / trigger_spread_l_min, 2)};
}

// The lung returns to about the same volume. Where breaths differ in pressure, only the right kind of leak shows that.
ShareEstimate from_resting_volume(std::span<const GasBalance> frames, const Leak& orifice, const Leak& laminar) {
  // The resting volume itself depends on the breath before, which no number of breaths averages out.
  constexpr double resting_spread_ml = 100;
  constexpr double independent_points = 12;
  std::vector<double> by_orifice;
  std::vector<double> contrast;
  std::vector<double> unexplained;
  BalanceSum sum;
  for (const GasBalance& frame : frames) {
    sum.add(frame);
    if (frame.has_expiration) {
      by_orifice.push_back(orifice.orifice * sum.root_area * ml_s_in_l_min);
      contrast.push_back(laminar.laminar * sum.pressure_area * ml_s_in_l_min - by_orifice.back());
      unexplained.push_back(sum.net_ml - by_orifice.back());
    }
  }
  // An error in the leak's size is a straight line in both.
  for (std::vector<double>* values : {&contrast, &unexplained}) {
    const auto line = values->size() > 6 ? fit_line(by_orifice, *values) : std::nullopt;
    if (!line) {
      return {};
    }
    std::ranges::transform(*values, by_orifice, values->begin(),
                           [&](double value, double at) { return value - line->slope * at - line->intercept; });
  }
  const auto fit = fit_line(contrast, unexplained);
  if (!fit) {
    return {};
  }
  std::ranges::transform(contrast, contrast.begin(), [](double value) { return value * value; });
  return {fit->slope,
          independent_points * mean(contrast) / (std::pow(fit->residual_rms, 2) + std::pow(resting_spread_ml, 2))};
}

}  // namespace

double Leak::flow_l_min(double pressure_cmh2o) const {
  const double pressure = std::max(0.0, pressure_cmh2o);
  return std::max(0.0, orifice * std::sqrt(pressure) + laminar * pressure);
}

Frame Leak::taken_from(Frame frame) const {
  for (std::size_t i = 0; i < frame.size(); ++i) {
    frame.flow_l_min[i] -= flow_l_min(frame.pressure_cmh2o[i]);
  }
  return frame;
}

Leak fit_leak(double mean_l_min, std::span<const GasBalance> frames) {
  const BalanceSum all = sum_of(frames);
  const Leak orifice{.orifice = mean_l_min * all.seconds / all.root_area};
  const Leak laminar{.laminar = mean_l_min * all.seconds / all.pressure_area};
  const EndOfExpiration end = typical_end(frames);
  const double most = orifice.flow_l_min(end.pressure_cmh2o);
  const double least = laminar.flow_l_min(end.pressure_cmh2o);
  // With no PEEP, or hardly more pressure in inspiration, the end of expiration cannot tell the kinds apart.
  const bool telling = most - least > 0.02 * mean_l_min;

  // Either kind, and a little more likely the second, since a cuff gives way as pressure rises.
  constexpr ShareEstimate either_kind{0.6, 3};
  double weighted = 0;
  double weight = 0;
  for (const ShareEstimate& estimate : {either_kind, telling ? from_end_flow(end, most, least) : ShareEstimate{},
                                        from_resting_volume(frames, orifice, laminar)}) {
    weighted += estimate.share * estimate.weight;
    weight += estimate.weight;
  }
  double share = std::clamp(weighted / weight, 0.0, 1.0);
  if (telling && end.triggered && end.flow_l_min < least) {
    // Less flows in all than either kind would let out, so this leak is closed, or nearly, between breaths.
    share = (most - std::max(0.0, end.flow_l_min)) / (most - least);
  }
  return {.orifice = (1 - share) * orifice.orifice,
          .laminar = share * laminar.laminar,
          .mean_l_min = mean_l_min,
          .flows_between_breaths = end.flow_l_min > highest_trigger_l_min};
}

}  // namespace ventgate
