#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace ventgate::adapters {

enum class VentilationMode { volume_control, pressure_control, pressure_support };
enum class FlowShape { ramp, square };
enum class TriggerType { flow, pressure };

// `simulator_parameters()` describes each number and gives its range.
struct SimulatorSettings {
  VentilationMode mode = VentilationMode::volume_control;
  std::uint64_t seed = 1;

  // The ventilator.
  FlowShape flow_shape = FlowShape::ramp;
  TriggerType trigger = TriggerType::flow;
  double tidal_volume_ml = 450;
  double peak_flow_l_min = 55;
  double pause_s = 0;
  double inspiratory_pressure_cmh2o = 12;
  double inspiratory_time_s = 0.9;
  double pressure_support_cmh2o = 10;
  double expiratory_sensitivity_percent = 25;
  double rate_per_min = 14;
  double peep_cmh2o = 8;
  double fio2_percent = 40;
  double flow_trigger_l_min = 3;
  double pressure_trigger_cmh2o = 2;
  double pressure_limit_cmh2o = 50;

  // The patient.
  double resistance_cmh2o_s_l = 10;
  double compliance_ml_cmh2o = 40;
  double stress_index = 1;
  double chest_wall_cmh2o_l = 6;
  double effort_cmh2o = 5;
  double patient_rate_per_min = 18;
  double heartbeat_l_min = 0;
  double heart_rate_per_min = 80;
  double leak_l_min = 0;

  // Planted events. Without `events` there are none, whatever their rates.
  bool events = true;
  double double_triggers_per_min = 2.5;
  double stacked_breaths_per_min = 1;
  double coughs_per_min = 0.4;
  double suctions_per_min = 0.15;
  double disconnects_per_min = 0.1;
  double late_triggers_per_min = 0;
  double ineffective_efforts_per_min = 0;
  double suction_s = 6;
  double disconnect_s = 15;
  double triggers = 2;

  // The sensors.
  double flow_noise_l_min = 0.3;
  double pressure_noise_cmh2o = 0.05;
  // Only a table can hold these two; the PB840 format has 50 Hz and no further channel.
  double rate_hz = 50;  // from 10 to 2000
  bool body_sensors = false;

  bool operator==(const SimulatorSettings&) const = default;
};

// A numeric setting. `name` is its configuration key and, with hyphens, its flag.
struct SimulatorParameter {
  std::string_view name;
  std::string_view description;
  double lowest = 0;
  double highest = 0;
  double SimulatorSettings::*member = nullptr;
};

// A setting that is one of a few words. The first is the default.
struct SimulatorChoice {
  std::string_view name;
  std::string_view description;
  std::span<const std::string_view> words;
  void (*choose)(SimulatorSettings&, std::size_t word) = nullptr;
};

std::span<const SimulatorParameter> simulator_parameters();
std::span<const SimulatorChoice> simulator_choices();

// Throws a configuration Error that names the first number out of its range.
void check_simulator_settings(const SimulatorSettings& settings);

}  // namespace ventgate::adapters
