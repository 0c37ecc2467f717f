#include "ventgate/core/mechanics/lung_analyser.hpp"

#include "ventgate/core/signal/statistics.hpp"

namespace ventgate {

LungResult LungAnalyser::analyse(const Breath& breath, const Frame& frame) {
  LungResult result;
  const bool measured_effort = breath.effort && breath.effort->ptp_mus_total_cmh2o_s > 0;
  const bool active =
      measured_effort || breath.dta != DoubleTrigger::none || (before_ && is_triggered(frame, *before_, mechanics_));
  active_for_ = active ? 1 + breaths_in_doubt : std::max(0, active_for_ - 1);
  if (breath.artifact || breath.dta != DoubleTrigger::none) {
    const Unfit reason = breath.artifact ? Unfit::artifact : Unfit::double_trigger;
    result = {{.reason = reason}, {.reason = reason}, {.reason = reason}};
  } else {
    const auto x0 = static_cast<std::size_t>(nearest_whole(to_seconds(breath.measured.i_time) * frame.rate_hz));
    const auto constant_flow = find_constant_flow(frame, x0, stress_);
    result.stress = constant_flow ? fit_stress_index(frame, *constant_flow, stress_)
                                  : StressIndex{.reason = Unfit::no_constant_flow};
    if (result.stress.index) {
      const double flow_l_min = mean(std::span(frame.flow_l_min).subspan(constant_flow->first, constant_flow->size()));
      result.stress.recent_mean = recent_mean(breath, {breath.elapsed, *result.stress.index, flow_l_min});
    }
    if (const auto reason = unfit_for_mechanics(breath)) {
      result.pause.reason = reason;
      result.motion.reason = reason;
    } else {
      const PassiveBreath passive(frame, x0);
      result.pause = measure_pause(passive, *before_, constant_flow, mechanics_);
      result.motion = fit_motion(passive, mechanics_);
    }
  }
  before_ = breath.artifact ? std::nullopt : std::optional{end_expiration_of(frame)};
  return result;
}

void LungAnalyser::forget() {
  before_.reset();
  recent_.forget();
  active_for_ = 0;
}

std::optional<double> LungAnalyser::recent_mean(const Breath& breath, const StressFit& fit) {
  // Under a leak, a constant flow at the ventilator is none at the lung.
  if (guards_ && (active_for_ > 0 || breath.leak_suspected)) {
    return std::nullopt;
  }
  recent_.add(fit, stress_);
  return guards_ ? recent_.of_agreeing(stress_) : recent_.of_all();
}

std::optional<Unfit> LungAnalyser::unfit_for_mechanics(const Breath& breath) const {
  if (!before_) {
    return Unfit::after_gap;
  }
  // With a leak, air flows in between breaths too, so this comes first.
  const Measurements& measured = breath.measured;
  if (measured.tvi_ml <= 0 ||
      std::abs(measured.tve_ml - measured.tvi_ml) > mechanics_.volume_mismatch * measured.tvi_ml) {
    return Unfit::leak;
  }
  return active_for_ > 0 ? std::optional{Unfit::effort} : std::nullopt;
}

}  // namespace ventgate
