#pragma once

#include <optional>

#include "ventgate/adapters/simulator/lung.hpp"
#include "ventgate/adapters/simulator/settings.hpp"

namespace ventgate::adapters {

enum class BreathTrigger { time, patient };

// How a planted event keeps the ventilator from its ordinary expiration.
enum class Hindrance {
  none,
  unnoticed_effort,  // the patient cannot trigger
  late_trigger,      // no breath starts, and the patient draws freely at PEEP
  disconnected,      // no breath starts, and a steady flow waits for the circuit to close
};

constexpr double simulated_apnea_interval_s = 20;

// The controller of an assist-control or pressure-support ventilator.
class Ventilator {
 public:
  explicit Ventilator(const SimulatorSettings& settings);

  void start_breath(BreathTrigger trigger);
  AirwayDrive drive(Hindrance hindrance, double step_s);
  // What came of the last drive.
  void sense(const AirwayState& airway, double step_s);
  // Why the next breath should start now, if it should.
  [[nodiscard]] std::optional<BreathTrigger> due(Hindrance hindrance) const;

  [[nodiscard]] bool inspiring() const { return phase_ != Phase::expiration; }
  // Of this breath. Nothing in pressure support, where the flow decides.
  [[nodiscard]] std::optional<double> planned_inspiration_s() const;
  [[nodiscard]] bool in_apnea() const { return in_apnea_; }

 private:
  enum class Phase { inspiration, pause, expiration };

  AirwayDrive inspiratory_drive(double step_s);
  AirwayDrive expiratory_drive(Hindrance hindrance, double step_s);
  [[nodiscard]] double flow_time_s() const;
  [[nodiscard]] bool inspiration_is_over() const;
  [[nodiscard]] double leak_at_peep_l_min() const;
  void enter(Phase phase);

  SimulatorSettings settings_;
  VentilationMode breath_type_;
  Phase phase_ = Phase::expiration;
  AirwayState airway_;
  AirwayState valve_;  // what the valves aim at; it follows the command with a lag
  double breath_s_ = 0;
  double phase_s_ = 0;
  double delivered_l_ = 0;
  double peak_flow_l_s_ = 0;
  bool in_apnea_ = false;
};

}  // namespace ventgate::adapters
