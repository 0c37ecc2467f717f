#include "ventgate/adapters/simulator/ventilator.hpp"

#include <algorithm>

namespace ventgate::adapters {
namespace {

// Chosen so that the curves look like those of recorded PB840 breaths.
constexpr double ramp_end_l_min = 5;
constexpr double flow_valve_lag_s = 0.006;
constexpr double pressure_rise_lag_s = 0.05;
constexpr double pressure_fall_lag_s = 0.015;
constexpr double inspiratory_limb_cmh2o_s_l = 0.5;
constexpr double expiratory_limb_cmh2o_s_l = 3;
constexpr double most_inflow_l_s = 200.0 / 60;
constexpr double most_outflow_l_s = 300.0 / 60;
constexpr double idle_flow_l_s = 10.0 / 60;
constexpr double shortest_expiration_s = 0.2;
constexpr double shortest_support_s = 0.1;
constexpr double longest_support_s = 3;

void follow(double& value, double target, double lag_s, double step_s) { value += (target - value) * step_s / lag_s; }

// The flow that runs through the circuit in expiration, which is all that a patient can draw without triggering.
double base_flow_l_min(const SimulatorSettings& settings) {
  return settings.trigger == TriggerType::flow ? settings.flow_trigger_l_min + 1.5 : 1;
}

}  // namespace

Ventilator::Ventilator(const SimulatorSettings& settings)
    : settings_(settings), breath_type_(settings.mode), airway_{0, settings.peep_cmh2o} {}

void Ventilator::start_breath(BreathTrigger trigger) {
  in_apnea_ = settings_.mode == VentilationMode::pressure_support && trigger == BreathTrigger::time;
  breath_type_ = in_apnea_ ? VentilationMode::pressure_control : settings_.mode;
  valve_ = {std::max(0.0, airway_.flow_l_s), airway_.pressure_cmh2o};
  breath_s_ = 0;
  delivered_l_ = 0;
  peak_flow_l_s_ = 0;
  enter(Phase::inspiration);
}

AirwayDrive Ventilator::drive(Hindrance hindrance, double step_s) {
  if (phase_ == Phase::pause) {
    return {};
  }
  return inspiring() ? inspiratory_drive(step_s) : expiratory_drive(hindrance, step_s);
}

AirwayDrive Ventilator::inspiratory_drive(double step_s) {
  if (breath_type_ == VentilationMode::volume_control) {
    const double fallen = settings_.flow_shape == FlowShape::ramp ? std::min(1.0, phase_s_ / flow_time_s()) : 0;
    const double flow_l_min = settings_.peak_flow_l_min - fallen * (settings_.peak_flow_l_min - ramp_end_l_min);
    follow(valve_.flow_l_s, flow_l_min / 60, flow_valve_lag_s, step_s);
    return {.least_flow_l_s = valve_.flow_l_s, .most_flow_l_s = valve_.flow_l_s};
  }
  const double above_peep = breath_type_ == VentilationMode::pressure_control ? settings_.inspiratory_pressure_cmh2o
                                                                              : settings_.pressure_support_cmh2o;
  follow(valve_.pressure_cmh2o, settings_.peep_cmh2o + above_peep, pressure_rise_lag_s, step_s);
  return {valve_.pressure_cmh2o, inspiratory_limb_cmh2o_s_l, -most_outflow_l_s, most_inflow_l_s};
}

AirwayDrive Ventilator::expiratory_drive(Hindrance hindrance, double step_s) {
  if (hindrance == Hindrance::disconnected) {
    return {.least_flow_l_s = idle_flow_l_s, .most_flow_l_s = idle_flow_l_s};
  }
  follow(valve_.pressure_cmh2o, settings_.peep_cmh2o, pressure_fall_lag_s, step_s);
  const double supply_l_s =
      hindrance == Hindrance::late_trigger ? most_inflow_l_s : (base_flow_l_min(settings_) + leak_at_peep_l_min()) / 60;
  const double limb = airway_.flow_l_s > 0 ? inspiratory_limb_cmh2o_s_l : expiratory_limb_cmh2o_s_l;
  return {valve_.pressure_cmh2o, limb, -most_outflow_l_s, supply_l_s};
}

void Ventilator::sense(const AirwayState& airway, double step_s) {
  airway_ = airway;
  breath_s_ += step_s;
  phase_s_ += step_s;
  if (!inspiring()) {
    return;
  }
  delivered_l_ += airway.flow_l_s * step_s;
  peak_flow_l_s_ = std::max(peak_flow_l_s_, airway.flow_l_s);
  if (airway.pressure_cmh2o >= settings_.pressure_limit_cmh2o ||
      (phase_ == Phase::pause && phase_s_ >= settings_.pause_s)) {
    enter(Phase::expiration);
  } else if (phase_ == Phase::inspiration && inspiration_is_over()) {
    enter(breath_type_ == VentilationMode::volume_control && settings_.pause_s > 0 ? Phase::pause : Phase::expiration);
  }
}

bool Ventilator::inspiration_is_over() const {
  switch (breath_type_) {
    case VentilationMode::volume_control:
      return delivered_l_ * 1000 >= settings_.tidal_volume_ml;
    case VentilationMode::pressure_control:
      return phase_s_ >= settings_.inspiratory_time_s;
    case VentilationMode::pressure_support:
      break;
  }
  const double leak_l_s = settings_.leak_l_min / 60 * airway_.pressure_cmh2o / 10;
  const double end_flow_l_s = leak_l_s + (peak_flow_l_s_ - leak_l_s) * settings_.expiratory_sensitivity_percent / 100;
  return phase_s_ >= longest_support_s || (phase_s_ >= shortest_support_s && airway_.flow_l_s <= end_flow_l_s);
}

std::optional<BreathTrigger> Ventilator::due(Hindrance hindrance) const {
  if (inspiring() || phase_s_ < shortest_expiration_s || hindrance == Hindrance::late_trigger ||
      hindrance == Hindrance::disconnected) {
    return std::nullopt;
  }
  const bool drawn = settings_.trigger == TriggerType::flow
                         ? airway_.flow_l_s * 60 >= settings_.flow_trigger_l_min + leak_at_peep_l_min()
                         : airway_.pressure_cmh2o <= settings_.peep_cmh2o - settings_.pressure_trigger_cmh2o;
  if (drawn && hindrance == Hindrance::none) {
    return BreathTrigger::patient;
  }
  const double interval_s =
      breath_type_ == VentilationMode::pressure_support ? simulated_apnea_interval_s : 60 / settings_.rate_per_min;
  constexpr double rounding_s = 1e-6;
  return breath_s_ + rounding_s >= interval_s ? std::optional{BreathTrigger::time} : std::nullopt;
}

std::optional<double> Ventilator::planned_inspiration_s() const {
  if (breath_type_ == VentilationMode::pressure_support) {
    return std::nullopt;
  }
  return breath_type_ == VentilationMode::volume_control ? flow_time_s() + settings_.pause_s
                                                         : settings_.inspiratory_time_s;
}

double Ventilator::flow_time_s() const {
  const double last_l_min = settings_.flow_shape == FlowShape::ramp ? ramp_end_l_min : settings_.peak_flow_l_min;
  return settings_.tidal_volume_ml / 1000 * 60 / ((settings_.peak_flow_l_min + last_l_min) / 2);
}

// The ventilator makes up for a steady leak, which would otherwise trigger it without end.
double Ventilator::leak_at_peep_l_min() const { return settings_.leak_l_min * settings_.peep_cmh2o / 10; }

void Ventilator::enter(Phase phase) {
  phase_ = phase;
  phase_s_ = 0;
  if (phase == Phase::expiration) {
    valve_.pressure_cmh2o = std::max(airway_.pressure_cmh2o, settings_.peep_cmh2o);
  }
}

}  // namespace ventgate::adapters
