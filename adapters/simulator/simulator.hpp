#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>

#include "ventgate/adapters/pb840_settings/reply.hpp"
#include "ventgate/adapters/simulator/body/sensors.hpp"
#include "ventgate/adapters/simulator/patient.hpp"
#include "ventgate/adapters/simulator/settings.hpp"
#include "ventgate/core/waveform/frame.hpp"

namespace ventgate::adapters {

// What really happened in a breath, from the state of the model and not from its samples.
struct Truth {
  double start_s = 0;  // when the ventilator began to deliver, which is the time of the first sample
  double duration_s = 0;
  double i_time_s = 0;  // until the ventilator let the patient exhale
  double tvi_ml = 0;    // the rise in lung volume, so without what leaked
  double tve_ml = 0;    // its fall from there to the end of the breath
  double pip_cmh2o = 0;
  double end_inspiratory_cmh2o = 0;
  double end_expiratory_cmh2o = 0;
  double paw_cmh2o = 0;
  double work_j = 0;  // of the ventilator, in inspiration
  double peak_pmus_cmh2o = 0;
  BreathTrigger trigger = BreathTrigger::time;
  std::optional<PlantedEvent> event;  // on every breath that starts while it lasts
  bool starts_event = false;
  // An inflation is breaths with no real expiration between them. These two are of its breaths up to this one.
  int triggers = 1;
  double inflation_ml = 0;  // the highest that the lung stood above its start
  double lost_ml = 0;       // through a leak, a catheter or an open circuit
};

struct SimulatedBreath {
  Frame frame;
  std::uint32_t number = 0;  // the ventilator's counter: from 1, and 0 after 65,535
  Truth truth;
  std::vector<BodySample> body;  // one for each of the frame's, with `body_sensors`
};

// A patient on a ventilator. The same settings give the same breaths on every platform. It does no I/O.
class Simulator {
 public:
  // Throws a configuration Error if a setting is out of its range.
  explicit Simulator(const SimulatorSettings& settings);

  SimulatedBreath next_breath();
  // What a PB840 would reply at the end of the last breath, marked as simulated.
  [[nodiscard]] std::string answer(SettingsCommand command) const;

 private:
  class TruthKeeper;

  void advance_one_sample(SimulatedBreath& breath, TruthKeeper& truth);
  void count_inflation(Truth& truth);
  double sensed(double value, double noise);
  [[nodiscard]] double now_s() const { return static_cast<double>(steps_) * step_s_; }

  SimulatorSettings settings_;
  Lung lung_;
  Ventilator ventilator_;
  SimulatedPatient patient_;
  PortableRandom sensor_noise_;
  BodySensors body_;
  int steps_a_sample_;
  double step_s_;
  std::uint64_t steps_ = 0;
  std::uint16_t counter_ = 0;
  BreathTrigger next_trigger_;
  std::deque<Truth> recent_;
  double unexhaled_ml_ = 0;  // of the last inflation
};

// The breath as a PB840 sends it, after a note that marks it as simulated. Throws unless it was sampled at 50 Hz.
void append_pb840(std::string& out, const SimulatedBreath& breath);
// Only the lines that are sent at the time of sample number `part`. The part after the last sample ends the breath.
void append_pb840_part(std::string& out, const SimulatedBreath& breath, std::size_t part);

// The breath as rows of a table, with the body's sensors and the true muscle pressure.
std::string_view body_table_header();
void append_body_table(std::string& out, const SimulatedBreath& breath);

}  // namespace ventgate::adapters
