#include "ventgate/core/engine/fusion.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ventgate {
namespace {

Measurements charted_measurements(const Breath& breath) {
  Measurements measured = breath.measured;
  if (const auto& corrected = breath.corrected) {
    measured.e_time = measured.duration() - corrected->i_time;
    measured.i_time = corrected->i_time;
    measured.tve_ml = corrected->net_outflow ? measured.tve_ml : 0;
  }
  return measured;
}

double mean_pressure_over(const Measurements& first, const Measurements& second) {
  return (first.paw_cmh2o * to_seconds(first.duration()) + second.paw_cmh2o * to_seconds(second.duration())) /
         to_seconds(first.duration() + second.duration());
}

void add_trigger(Breath& whole, const Breath& next) {
  const Measurements first = whole.measured;
  const Measurements second = charted_measurements(next);
  Measurements& fused = whole.measured;
  fused = second;
  fused.i_time = first.duration() + second.i_time;
  fused.tvi_ml = whole.tvi_fused_ml.value_or(fused_tvi_ml(first, second));
  fused.pif_l_min = std::max(first.pif_l_min, second.pif_l_min);
  fused.pip_cmh2o = std::max(first.pip_cmh2o, second.pip_cmh2o);
  // Pressure falls between the two, so a minimum over the fused inspiration would not mean what its name says.
  fused.min_ip_cmh2o.reset();
  fused.ipauc = first.ipauc + first.epauc + second.ipauc;
  fused.paw_cmh2o = mean_pressure_over(first, second);
  whole.bsa = next.bsa;
  whole.leak_suspected = next.leak_suspected || whole.corrected;
  if (whole.effort && next.effort) {
    whole.effort = fuse_efforts(*whole.effort, *next.effort);
  }
}

// A false trigger or a cough has cut into the expiration, which goes on in its frame.
void add_expiration(Breath& whole, const Breath& next) {
  const Measurements rest = charted_measurements(next);
  Measurements& measured = whole.measured;
  measured.paw_cmh2o = mean_pressure_over(measured, rest);
  measured.e_time += rest.duration();
  measured.tve_ml = std::max(0.0, measured.tve_ml - rest.tvi_ml + rest.tve_ml);
  measured.epauc += rest.ipauc + rest.epauc;
  measured.pef_l_min = rest.pef_l_min;
  measured.peep_cmh2o = rest.peep_cmh2o;
  measured.pef_slope_l_min_s = rest.pef_slope_l_min_s;
  measured.late_pef_slope_l_min_s = rest.late_pef_slope_l_min_s;
}

void finish(Breath& effective) {
  if (const auto& corrected = effective.corrected) {
    effective.measured.tvi_ml = corrected->tvi_ml;
    effective.tvi_fused_ml = effective.tvi_fused_ml ? std::optional{corrected->tvi_ml} : std::nullopt;
  }
  // One breath's fit can be chance.
  if (!effective.lung.stress.recent_mean) {
    effective.lung.stress.index.reset();
  }
}

std::optional<Breath> alone(const Breath& breath) {
  std::optional<Breath> effective = breath;
  if (breath.corrected) {
    effective->measured = charted_measurements(breath);
  }
  finish(*effective);
  return effective;
}

}  // namespace

double fused_tvi_ml(const Measurements& first, const Measurements& second) {
  return first.tvi_ml + second.tvi_ml - first.tve_ml;
}

std::optional<Breath> Fuser::push(const Breath& breath) {
  const bool starts = !breath.artifact && breath.dta != DoubleTrigger::second;
  if (starts) {
    frames_due_ = std::max<int>(breath.frames, breath.dta == DoubleTrigger::first ? 2 : 1);
    if (frames_due_ == 1) {
      // Most breaths are one frame, and are copied only once.
      first_.reset();
      return alone(breath);
    }
    first_ = breath;
    first_->measured = charted_measurements(breath);
  } else if (first_ && breath.dta == DoubleTrigger::second) {
    add_trigger(*first_, breath);
  } else if (first_ && first_->frames > first_->triggers) {
    add_expiration(*first_, breath);
  } else {
    first_.reset();
  }
  if (!first_ || --frames_due_ > 0) {
    return std::nullopt;
  }
  finish(*first_);
  return std::exchange(first_, std::nullopt);
}

std::optional<double> predicted_body_weight_kg(Sex sex, double height_cm) {
  if (std::isnan(height_cm) || height_cm < shortest_adult_cm || height_cm > tallest_adult_cm) {
    return std::nullopt;
  }
  return (sex == Sex::male ? 50.0 : 45.5) + 0.91 * (height_cm - 152.4);
}

void grade_volume(Breath& breath, std::optional<double> pbw_kg, const VolumeLimits& limits) {
  breath.tvi_ml_kg.reset();
  breath.tvv.reset();
  if (pbw_kg && breath.dta != DoubleTrigger::second) {
    const double measured_ml = breath.tvi_fused_ml.value_or(breath.measured.tvi_ml);
    const double ml_kg = (breath.corrected ? breath.corrected->tvi_ml : measured_ml) / *pbw_kg;
    breath.tvi_ml_kg = ml_kg;
    breath.tvv = static_cast<int>(std::ranges::count_if(limits, [&](double limit) { return ml_kg > limit; }));
  }
}

}  // namespace ventgate
