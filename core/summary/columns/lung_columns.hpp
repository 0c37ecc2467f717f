#pragma once

#include <array>

#include "ventgate/core/mechanics/stress_index.hpp"
#include "ventgate/core/summary/catalogue.hpp"

// The columns of a breath's stress index, mechanics and effort.
namespace ventgate::columns {

template <auto Part, auto Member>
std::optional<double> lung_number(const Breath& breath) {
  return breath.lung.*Part.*Member;
}

template <auto Part>
std::string_view lung_reason(const Breath& breath) {
  const std::optional<Unfit>& reason = (breath.lung.*Part).reason;
  return reason ? name_of(*reason) : std::string_view{};
}

template <auto Member>
std::optional<double> effort_number(const Breath& breath) {
  if (!breath.effort || !(*breath.effort.*Member)) {
    return std::nullopt;
  }
  return static_cast<double>(*(*breath.effort.*Member));
}

inline constexpr auto lung = [] {
  using enum Evidence;
  using L = LungResult;
  using P = PauseMechanics;
  using M = MotionMechanics;
  using E = BreathEffort;
  return std::to_array<Quantity>({
      {"stress_index", "1", 3, "Shape of the pressure curve under constant flow", device,
       lung_number<&L::stress, &StressIndex::index>},
      {"stress_class", "", 0, "recruitment, linear or hyperinflation", device,
       +[](const Breath& b) { return b.lung.stress.index ? stress_class(*b.lung.stress.index) : std::string_view{}; }},
      {"stress_index_mean", "1", 3, "Mean stress index of the passive breaths that agree, over the last two minutes",
       device, lung_number<&L::stress, &StressIndex::recent_mean>},
      {"stress_reason", "", 0, "Why there is no stress index", definition, lung_reason<&L::stress>},
      {"plateau_cmh2o", "cm[H2O]", 2, "Pressure in an end-inspiratory pause", device,
       lung_number<&L::pause, &P::plateau_cmh2o>},
      {"driving_pressure_cmh2o", "cm[H2O]", 2, "Plateau less PEEP", device,
       lung_number<&L::pause, &P::driving_pressure_cmh2o>},
      {"cstat_ml_cmh2o", "mL/cm[H2O]", 1, "Static compliance, volume over driving pressure", synthetic_data,
       lung_number<&L::pause, &P::compliance_ml_cmh2o>},
      {"resistance_cmh2o_s_l", "cm[H2O]/(L/s)", 1, "Inspiratory resistance, peak less plateau over flow",
       synthetic_data, lung_number<&L::pause, &P::resistance_cmh2o_s_l>},
      {"pause_reason", "", 0, "Why one of those four is missing", definition, lung_reason<&L::pause>},
      {"fit_r2", "1", 4, "Share of pressure's variance that the equation of motion explains", definition,
       lung_number<&L::motion, &M::r_squared>},
      {"fit_compliance_ml_cmh2o", "mL/cm[H2O]", 1, "Compliance by that fit", synthetic_data,
       lung_number<&L::motion, &M::compliance_ml_cmh2o>},
      {"fit_resistance_cmh2o_s_l", "cm[H2O]/(L/s)", 1, "Resistance by that fit", synthetic_data,
       lung_number<&L::motion, &M::resistance_cmh2o_s_l>},
      {"power_j_min", "J/min", 2, "Mechanical power, with the work against PEEP", synthetic_data,
       lung_number<&L::motion, &M::power_j_min>},
      {"time_constant_s", "s", 3, "Expiratory time constant, with the ventilator's circuit", synthetic_data,
       lung_number<&L::motion, &M::time_constant_s>},
      {"fit_reason", "", 0, "Why one of those four is missing", definition, lung_reason<&L::motion>},
      {"ptp_mus_cmh2o_s", "cm[H2O].s", 3, "Pressure-time product of the muscles, in this inspiration's effort",
       synthetic_data, effort_number<&E::ptp_mus_cmh2o_s>},
      {"ptp_di_cmh2o_s", "cm[H2O].s", 3, "The same of the diaphragm", synthetic_data,
       effort_number<&E::ptp_di_cmh2o_s>},
      {"etp_uv_s", "uV.s", 3, "EMG-time product of the selected channel", synthetic_data, effort_number<&E::etp_uv_s>},
      {"ptp_mus_emg_cmh2o_s", "cm[H2O].s", 3, "Pressure-time product of the muscles, from EMG", synthetic_data,
       effort_number<&E::ptp_mus_emg_cmh2o_s>},
      {"trigger_delay_s", "s", 2, "From the effort's start to the ventilator's", synthetic_data,
       effort_number<&E::trigger_delay_s>},
      {"cycling_delay_s", "s", 2, "From the effort's end to the start of expiration", synthetic_data,
       effort_number<&E::cycling_delay_s>},
      {"auto_triggered", "1", 0, "1 for a breath with no effort, unless the set rate explains it", synthetic_data,
       effort_number<&E::auto_triggered>},
      {"ineffective", "1", 0, "Efforts in this expiration that got no breath", synthetic_data,
       effort_number<&E::ineffective_efforts>},
      {"effort_reason", "", 0, "Why a recording with Pes or EMG gives no effort", definition,
       +[](const Breath& b) { return b.effort && b.effort->fault ? name_of(*b.effort->fault) : std::string_view{}; }},
  });
}();

}  // namespace ventgate::columns
