#include "ventgate/adapters/simulator/settings.hpp"

#include <array>
#include <cmath>

#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"

namespace ventgate::adapters {
namespace {

void check_range(const SimulatorParameter& parameter, const SimulatorSettings& settings) {
  const double value = settings.*parameter.member;
  if (std::isnan(value) || value < parameter.lowest || value > parameter.highest) {
    throw Error(ErrorKind::configuration, fmt::format("simulator: {} is {}, but must be from {} to {}", parameter.name,
                                                      value, parameter.lowest, parameter.highest));
  }
}

}  // namespace

std::span<const SimulatorParameter> simulator_parameters() {
  using S = SimulatorSettings;
  static constexpr auto table = std::to_array<SimulatorParameter>({
      {"tidal_volume_ml", "Volume of a breath in volume control", 100, 2000, &S::tidal_volume_ml},
      {"peak_flow_l_min", "Peak flow in volume control", 10, 150, &S::peak_flow_l_min},
      {"pause_s", "End-inspiratory pause in volume control", 0, 2, &S::pause_s},
      {"inspiratory_pressure_cmh2o", "Pressure above PEEP in pressure control", 5, 60, &S::inspiratory_pressure_cmh2o},
      {"inspiratory_time_s", "Length of inspiration in pressure control", 0.3, 4, &S::inspiratory_time_s},
      {"pressure_support_cmh2o", "Pressure above PEEP in pressure support", 0, 40, &S::pressure_support_cmh2o},
      {"expiratory_sensitivity_percent", "Share of peak flow at which pressure support ends", 1, 80,
       &S::expiratory_sensitivity_percent},
      {"rate_per_min", "Set rate; in pressure support, the rate after 20 s of apnoea", 2, 60, &S::rate_per_min},
      {"peep_cmh2o", "Set PEEP", 0, 30, &S::peep_cmh2o},
      {"fio2_percent", "Set oxygen; only reported", 21, 100, &S::fio2_percent},
      {"flow_trigger_l_min", "Inflow that triggers a breath", 0.5, 20, &S::flow_trigger_l_min},
      {"pressure_trigger_cmh2o", "Fall below PEEP that triggers a breath", 0.5, 20, &S::pressure_trigger_cmh2o},
      {"pressure_limit_cmh2o", "Airway pressure that ends an inspiration", 35, 100, &S::pressure_limit_cmh2o},
      {"resistance_cmh2o_s_l", "Airway resistance, in cmH2O per L/s", 2, 50, &S::resistance_cmh2o_s_l},
      {"compliance_ml_cmh2o", "Compliance of lung and chest wall", 5, 150, &S::compliance_ml_cmh2o},
      {"stress_index", "Exponent of recoil against volume: below 1 the lung recruits, above 1 it overdistends", 0.5, 2,
       &S::stress_index},
      {"chest_wall_cmh2o_l", "The chest wall's part of elastance, as Pes shows it", 1, 20, &S::chest_wall_cmh2o_l},
      {"effort_cmh2o", "Peak muscle pressure of an ordinary breath; 0 is a passive patient", 0, 30, &S::effort_cmh2o},
      {"patient_rate_per_min", "The patient's own rate", 4, 50, &S::patient_rate_per_min},
      {"heartbeat_l_min", "Amplitude of the heartbeat's ripple on the flow", 0, 10, &S::heartbeat_l_min},
      {"heart_rate_per_min", "Rate of that ripple", 30, 200, &S::heart_rate_per_min},
      {"leak_l_min", "Leak at an airway pressure of 10 cmH2O", 0, 30, &S::leak_l_min},
      {"double_triggers_per_min", "Planted double triggers", 0, 30, &S::double_triggers_per_min},
      {"stacked_breaths_per_min", "Planted stacked breaths", 0, 30, &S::stacked_breaths_per_min},
      {"coughs_per_min", "Planted coughs", 0, 30, &S::coughs_per_min},
      {"suctions_per_min", "Planted suctions", 0, 30, &S::suctions_per_min},
      {"disconnects_per_min", "Planted disconnects", 0, 30, &S::disconnects_per_min},
      {"late_triggers_per_min", "Planted late triggers", 0, 30, &S::late_triggers_per_min},
      {"ineffective_efforts_per_min", "Planted ineffective efforts", 0, 30, &S::ineffective_efforts_per_min},
      {"suction_s", "Length of a suction", 1, 30, &S::suction_s},
      {"disconnect_s", "Length of a disconnect", 1, 60, &S::disconnect_s},
      {"triggers", "Triggers in each planted double trigger; 3 makes it a triple one", 2, 3, &S::triggers},
      {"flow_noise_l_min", "Standard deviation of the flow sensor's noise", 0, 5, &S::flow_noise_l_min},
      {"pressure_noise_cmh2o", "Standard deviation of the pressure sensor's noise", 0, 2, &S::pressure_noise_cmh2o},
  });
  return table;
}

std::span<const SimulatorChoice> simulator_choices() {
  using S = SimulatorSettings;
  // Each in the order of its enumeration.
  static constexpr std::array<std::string_view, 3> modes{"volume-control", "pressure-control", "pressure-support"};
  static constexpr std::array<std::string_view, 2> shapes{"ramp", "square"};
  static constexpr std::array<std::string_view, 2> triggers{"flow", "pressure"};
  static constexpr auto table = std::to_array<SimulatorChoice>({
      {"mode", "Ventilation mode", modes, +[](S& s, std::size_t i) { s.mode = static_cast<VentilationMode>(i); }},
      {"flow_shape", "Inspiratory flow in volume control", shapes,
       +[](S& s, std::size_t i) { s.flow_shape = static_cast<FlowShape>(i); }},
      {"trigger", "What the patient triggers a breath by", triggers,
       +[](S& s, std::size_t i) { s.trigger = static_cast<TriggerType>(i); }},
  });
  return table;
}

void check_simulator_settings(const SimulatorSettings& settings) {
  for (const SimulatorParameter& parameter : simulator_parameters()) {
    check_range(parameter, settings);
  }
  check_range({"rate_hz", "", 10, 2000, &SimulatorSettings::rate_hz}, settings);
}

}  // namespace ventgate::adapters
