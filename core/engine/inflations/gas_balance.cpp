#include "ventgate/core/engine/inflations/gas_balance.hpp"

#include <algorithm>
#include <cmath>

namespace ventgate {
namespace {

constexpr double usual_peep_cmh2o = 5;
constexpr double full_flow_l_min = 170;

double sample_volume_ml(const Frame& frame) { return ml_s_in_l_min / frame.rate_hz; }

// Less pressure than a tracheal tube alone would take, and less than the usual PEEP, unless the ventilator is giving
// all that it has. Pressure well below zero is a patient's pull or a catheter's.
bool is_unopposed(double flow_l_min, double pressure_cmh2o) {
  constexpr double offset_cmh2o = 1;
  constexpr double tube_cmh2o_s_l = 5;
  return flow_l_min > 0 && pressure_cmh2o > -offset_cmh2o &&
         pressure_cmh2o < offset_cmh2o + tube_cmh2o_s_l / 60 * flow_l_min &&
         (pressure_cmh2o < usual_peep_cmh2o || flow_l_min > full_flow_l_min);
}

bool is_open_circuit(const Frame& frame, double net_ml) {
  // A cough also brings a rush of gas at low pressure, but only for a moment.
  constexpr Duration shortest = std::chrono::milliseconds{300};
  double sum = 0;
  std::size_t count = 0;
  for (std::size_t i = 0; i < frame.size(); ++i) {
    if (is_unopposed(frame.flow_l_min[i], frame.pressure_cmh2o[i])) {
      sum += frame.flow_l_min[i];
      ++count;
    }
  }
  return sum * sample_volume_ml(frame) > net_ml / 2 && frame.duration_of(count) >= shortest;
}

// Passive outflow dies away ever more slowly, so a rise that speeds up is the patient's.
bool turns_upwards(const Frame& frame, std::size_t tenth_second) {
  constexpr double least_l_min = 1;
  const std::size_t step = 2 * tenth_second;
  if (frame.size() <= 2 * step) {
    return false;
  }
  const auto before_end = [&](std::size_t samples) { return frame.flow_l_min[frame.size() - 1 - samples]; };
  return before_end(0) - before_end(step) > before_end(step) - before_end(2 * step) + least_l_min;
}

// Ten pressures a second are enough for a mean, and roots are slow.
void add_pressure_areas(GasBalance& balance, std::span<const double> pressure, std::size_t step) {
  Lanes pressures{};
  Lanes roots{};
  const std::size_t first = std::min(step, pressure.size()) / 2;
  for (std::size_t i = first; i < pressure.size(); i += 2 * step) {
    Lanes both{pressure[i], i + step < pressure.size() ? pressure[i + step] : 0};
    both = both > 0 ? both : 0;
    pressures += both;
    roots += Lanes{std::sqrt(both[0]), std::sqrt(both[1])};
  }
  const std::size_t count = (pressure.size() - first + step - 1) / step;
  const double step_s = to_seconds(balance.duration) / static_cast<double>(count);
  balance.pressure_area = (pressures[0] + pressures[1]) * step_s;
  balance.root_area = (roots[0] + roots[1]) * step_s;
}

}  // namespace

void BalanceSum::add(const GasBalance& frame, double sign) {
  seconds += sign * to_seconds(frame.duration);
  in_ml += sign * frame.in_ml;
  net_ml += sign * frame.net_ml;
  pressure_area += sign * frame.pressure_area;
  root_area += sign * frame.root_area;
}

BalanceSum sum_of(std::span<const GasBalance> frames) {
  BalanceSum sum;
  for (const GasBalance& frame : frames) {
    sum.add(frame);
  }
  return sum;
}

double net_volume_ml(const Frame& frame, std::optional<Duration> part) {
  const std::size_t count = part ? std::min(frame.size(), frame.samples_in(*part)) : frame.size();
  return extent_of(std::span(frame.flow_l_min).first(count)).total * sample_volume_ml(frame);
}

GasBalance gas_balance(const Breath& breath, const Frame& frame, const FrameExtent& extent) {
  GasBalance balance{.start = breath.elapsed,
                     .duration = breath.measured.duration(),
                     .in_ml = std::max(0.0, breath.measured.tvi_ml),
                     .net_ml = extent.flow_l_min.total * sample_volume_ml(frame),
                     .end_flow_l_min = frame.flow_l_min.back(),
                     .end_pressure_cmh2o = frame.pressure_cmh2o.back()};
  const auto tenth_second = static_cast<std::size_t>(std::max(1.0, frame.rate_hz / 10));
  add_pressure_areas(balance, frame.pressure_cmh2o, tenth_second);
  balance.has_expiration = breath.measured.e_time > std::chrono::milliseconds{700};
  balance.ends_in_trigger = turns_upwards(frame, tenth_second);

  constexpr double kept_share = 0.25;
  constexpr double ambient_cmh2o = -3;
  if (balance.net_ml > kept_share * balance.in_ml) {
    const double lowest_cmh2o = extent.pressure_cmh2o.lowest;
    // For more than the moment of a trigger.
    balance.below_ambient =
        lowest_cmh2o < ambient_cmh2o && 10 * count_above(frame.pressure_cmh2o, ambient_cmh2o) < 9 * frame.size();
    balance.open_circuit = !balance.below_ambient &&
                           (lowest_cmh2o < usual_peep_cmh2o || breath.measured.pif_l_min > full_flow_l_min) &&
                           is_open_circuit(frame, balance.net_ml);
  }
  return balance;
}

}  // namespace ventgate
