#include "ventgate/core/engine/rules.hpp"

#include <cmath>

namespace ventgate {
namespace {

// Coughs mimic double triggers: a brief, fast inspiration with little pressure behind it.
bool is_cough(const Measurements& breath, const CoughLimits& limits) {
  return breath.i_time <= limits.i_time && breath.ipauc < limits.ipauc && breath.pif_l_min > limits.pif_l_min;
}

// Off the patient, a pressure mode blows as hard as it can.
bool is_disconnect(const Measurements& breath, const DisconnectLimits& limits) {
  return breath.tvi_ml > limits.tvi_ml && breath.ipauc > limits.ipauc;
}

}  // namespace

bool is_short(const Measurements& breath, const EngineSettings& settings) {
  return breath.e_time <= settings.short_e_time;
}

std::optional<double> exhaled_ratio(const Measurements& breath) {
  if (breath.tvi_ml == 0) {
    return std::nullopt;
  }
  return std::round(100 * breath.tve_ml / breath.tvi_ml) / 100;
}

std::optional<Artifact> artifact_by_shape(const Measurements& breath, const EngineSettings& settings) {
  if (is_cough(breath, settings.cough)) {
    return Artifact::cough;
  }
  if (is_disconnect(breath, settings.disconnect)) {
    return Artifact::disconnect;
  }
  if (settings.guards && breath.tvi_ml <= 0) {
    return Artifact::no_inspiration;
  }
  return std::nullopt;
}

bool starts_double_trigger(const Measurements& breath, const EngineSettings& settings) {
  const DoubleTriggerLimits& limits = settings.double_trigger;
  const auto ratio = is_short(breath, settings) ? exhaled_ratio(breath) : std::nullopt;
  return ratio &&
         (*ratio < limits.ratio || (*ratio <= limits.small_breath_ratio && breath.tve_ml < limits.small_breath_tve_ml));
}

Stacking stacking_grade(const Measurements& breath, const EngineSettings& settings) {
  const StackingLimits& limits = settings.stacking;
  const auto ratio = exhaled_ratio(breath);
  if (!ratio || is_short(breath, settings) || *ratio >= limits.mild_below) {
    return Stacking::none;
  }
  if (*ratio >= limits.moderate_below) {
    return Stacking::mild;
  }
  return *ratio >= limits.severe_below ? Stacking::moderate : Stacking::severe;
}

}  // namespace ventgate
