#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "ventgate/adapters/simulator/random.hpp"
#include "ventgate/adapters/simulator/ventilator.hpp"

namespace ventgate::adapters {

enum class PlantedEvent { double_trigger, stacking, cough, suction, disconnect, late_trigger, ineffective_effort };

std::string_view name_of(PlantedEvent event);

// The patient's muscles and heart, and what happens at the bedside. An event is only a cause, such as a strong effort
// or an open circuit. Its waveform is whatever the lung and the ventilator make of that.
class SimulatedPatient {
 public:
  explicit SimulatedPatient(const SimulatorSettings& settings);

  // Returns whether an event begins with this breath.
  bool start_breath(double now_s, BreathTrigger trigger, std::optional<double> planned_inspiration_s);
  void start_expiration(double now_s);
  AirwayLoad load(double now_s, double step_s);

  [[nodiscard]] double muscle_cmh2o() const { return muscle_cmh2o_; }
  [[nodiscard]] Hindrance hindrance(double now_s) const;
  // The event that this breath belongs to.
  [[nodiscard]] std::optional<PlantedEvent> event() const { return event_; }

 private:
  // Muscle pressure rises in a straight line, then relaxes.
  struct Effort {
    double start_s = 0;
    double rise_s = 0;
    double peak_cmh2o = 0;

    [[nodiscard]] double at(double now_s) const;
    [[nodiscard]] double end_s() const;
  };

  std::optional<PlantedEvent> take_due_event(double now_s);
  void plant_at_start(double now_s, std::optional<double> planned_inspiration_s);
  void plant_in_expiration(double now_s);
  void plant_effort(const Effort& effort);
  void breathe(double now_s);
  double next_period_s();
  [[nodiscard]] double inflation_cmh2o() const;
  [[nodiscard]] double heartbeat_cmh2o(double now_s) const;
  [[nodiscard]] bool during(PlantedEvent event, double now_s) const;

  SimulatorSettings settings_;
  PortableRandom random_;
  std::vector<double> event_due_s_;
  std::vector<Effort> efforts_;
  std::optional<PlantedEvent> event_;
  int triggers_ = 0;  // since the event began
  bool waits_for_expiration_ = false;
  double event_end_s_ = 0;
  double next_effort_s_ = 0;
  double muscle_cmh2o_ = 0;
};

}  // namespace ventgate::adapters
