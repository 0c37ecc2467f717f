#pragma once

#include <array>

#include "ventgate/core/engine/rules.hpp"
#include "ventgate/core/summary/catalogue.hpp"

// The columns of what the ventMAP paper measures and classifies.
namespace ventgate::columns {

template <class Value>
std::optional<double> as_number(const Value& value) {
  if constexpr (std::is_same_v<Value, Duration>) {
    return to_seconds(value);
  } else if constexpr (requires { value.has_value(); }) {
    return value ? as_number(*value) : std::nullopt;
  } else {
    return static_cast<double>(value);
  }
}

template <auto Member>
std::optional<double> breath_field(const Breath& breath) {
  return as_number(breath.*Member);
}

template <auto Member>
std::optional<double> measured_field(const Breath& breath) {
  return as_number(breath.measured.*Member);
}

inline std::optional<double> quotient(double dividend, double divisor) {
  return divisor > 0 ? std::optional{dividend / divisor} : std::nullopt;
}

inline std::optional<Timestamp> after_start(const Breath& breath, Duration offset) {
  return breath.start ? std::optional{Timestamp{breath.start->time + offset, breath.start->zoned}} : std::nullopt;
}

inline std::optional<double> dynamic_compliance(const Breath& breath) {
  const Measurements& measured = breath.measured;
  if (!measured.pip_cmh2o || !measured.peep_cmh2o || measured.tvi_ml <= 0) {
    return std::nullopt;
  }
  // Pressures come in hundredths, so a smaller difference is rounding and would give any number at all.
  const double rise_cmh2o = *measured.pip_cmh2o - *measured.peep_cmh2o;
  return rise_cmh2o < 0.01 ? std::nullopt : std::optional{measured.tvi_ml / rise_cmh2o};
}

inline constexpr auto ventmap = [] {
  using enum Evidence;
  using B = Breath;
  using M = Measurements;
  return std::to_array<Quantity>({
      {"breath", "1", 0, "Number of the frame, from 1", definition, breath_field<&B::number>},
      {"vent_bn", "1", 0, "The ventilator's own breath counter", definition, breath_field<&B::vent_bn>},
      {"start", "", 3, "Start of the breath, if the recording has a clock", definition,
       +[](const B& b) { return b.start; }},
      {"t_s", "s", 2, "Start of the breath, from the first sample", definition, breath_field<&B::elapsed>},
      {"i_time_s", "s", 2, "Inspiratory time", published_results, measured_field<&M::i_time>},
      {"e_time_s", "s", 2, "Expiratory time", published_results, measured_field<&M::e_time>},
      {"tvi_ml", "mL", 1, "Inspired tidal volume", published_results, measured_field<&M::tvi_ml>, UnderLeak::corrected},
      {"tve_ml", "mL", 1, "Expired tidal volume", published_results, measured_field<&M::tve_ml>, UnderLeak::expired},
      {"pif_l_min", "L/min", 2, "Peak inspiratory flow", definition, measured_field<&M::pif_l_min>},
      {"pef_l_min", "L/min", 2, "Peak expiratory flow, negative", definition, measured_field<&M::pef_l_min>},
      {"pip_cmh2o", "cm[H2O]", 2, "Peak inspiratory pressure", published_results, measured_field<&M::pip_cmh2o>},
      {"peep_cmh2o", "cm[H2O]", 2, "Mean pressure over the last 0.1 s of expiration", published_results,
       measured_field<&M::peep_cmh2o>},
      {"paw_cmh2o", "cm[H2O]", 2, "Mean airway pressure over the whole breath", definition,
       measured_field<&M::paw_cmh2o>},
      {"ipauc", "cm[H2O].s", 2, "Area under inspiratory pressure", published_results, measured_field<&M::ipauc>},
      {"epauc", "cm[H2O].s", 2, "Area under expiratory pressure", published_results, measured_field<&M::epauc>},
      {"artifact", "", 0, "suction, cough, disconnect, leak, false_trigger, incomplete, damaged or no_inspiration",
       published_results, +[](const B& b) { return b.artifact ? name_of(*b.artifact) : std::string_view{}; }},
      {"dta", "1", 0, "1 on the first frame of a fused breath, and 2 on each later one", published_results,
       breath_field<&B::dta>},
      {"bsa", "1", 0, "Breath stacking: 1 mild, 2 moderate, 3 severe", published_results, breath_field<&B::bsa>},
      {"tvi_fused_ml", "mL", 1, "Inspired volume of two or more triggers as one breath", published_results,
       breath_field<&B::tvi_fused_ml>, UnderLeak::corrected},
      {"tvv", "1", 0, "Volume class: 0 on target, 1 mild, 2 moderate, 3 severe", published_results,
       breath_field<&B::tvv>},
      {"tvi_ml_kg", "mL/kg", 2, "Inspired or fused volume by predicted body weight", definition,
       breath_field<&B::tvi_ml_kg>, UnderLeak::corrected},
      {"tve_tvi_ratio", "1", 2, "Expired over inspired volume", definition,
       +[](const B& b) { return exhaled_ratio(b.measured); }, UnderLeak::expired},
      {"ie_ratio", "1", 2, "Inspiratory over expiratory time", definition,
       +[](const B& b) { return quotient(to_seconds(b.measured.i_time), to_seconds(b.measured.e_time)); }},
      {"breath_time_s", "s", 2, "Length of the breath", definition,
       +[](const B& b) { return as_number(b.measured.duration()); }},
      {"rr_per_min", "/min", 2, "60 over the length of the breath", definition,
       +[](const B& b) { return quotient(60, to_seconds(b.measured.duration())); }},
      {"min_ip_cmh2o", "cm[H2O]", 2, "Lowest inspiratory pressure after the first 0.1 s", definition,
       measured_field<&M::min_ip_cmh2o>},
      {"cdyn_ml_cmh2o", "mL/cm[H2O]", 1, "Dynamic compliance, TVi / (PIP - PEEP)", definition, dynamic_compliance,
       UnderLeak::corrected},
      {"pef_slope_l_min_s", "L/min/s", 2, "Slope of flow from its expiratory peak to the end", definition,
       measured_field<&M::pef_slope_l_min_s>},
      {"late_pef_slope_l_min_s", "L/min/s", 2, "The same from 0.16 s after the peak", definition,
       measured_field<&M::late_pef_slope_l_min_s>},
      {"x0", "", 3, "Start of expiration, if the recording has a clock", definition,
       +[](const B& b) { return after_start(b, b.measured.i_time); }},
      {"x0_t_s", "s", 2, "Start of expiration, from the first sample", definition,
       +[](const B& b) { return as_number(b.elapsed + b.measured.i_time); }},
      {"end", "", 3, "End of the breath, if the recording has a clock", definition,
       +[](const B& b) { return after_start(b, b.measured.duration()); }},
      {"end_t_s", "s", 2, "End of the breath, from the first sample", definition,
       +[](const B& b) { return as_number(b.elapsed + b.measured.duration()); }},
      {"leak", "1", 0,
       "1 under a leak. By the published rules, where stacked breaths have trapped more than a chest can hold",
       definition, breath_field<&B::leak_suspected>},
  });
}();

}  // namespace ventgate::columns
