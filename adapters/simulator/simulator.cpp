#include "ventgate/adapters/simulator/simulator.hpp"

#include <algorithm>
#include <cmath>

namespace ventgate::adapters {
namespace {

constexpr double least_steps_a_second = 1000;
// The breaths that the reported rate and minute volume span.
constexpr std::size_t recent_breaths = 8;

const SimulatorSettings& checked(const SimulatorSettings& settings) {
  check_simulator_settings(settings);
  return settings;
}

BreathTrigger first_trigger(const SimulatorSettings& settings) {
  const bool supported = settings.mode == VentilationMode::pressure_support && settings.effort_cmh2o > 0;
  return supported ? BreathTrigger::patient : BreathTrigger::time;
}

}  // namespace

// Follows the model through one breath.
class Simulator::TruthKeeper {
 public:
  TruthKeeper(const Truth& start, double volume_ml) : truth_(start), start_ml_(volume_ml), peak_ml_(volume_ml) {}

  void step(const AirwayState& airway, double volume_ml, double muscle_cmh2o, bool inspiring, double step_s) {
    truth_.peak_pmus_cmh2o = std::max(truth_.peak_pmus_cmh2o, muscle_cmh2o);
    truth_.duration_s += step_s;
    truth_.lost_ml += airway.flow_l_s * 1000 * step_s;
    pressure_area_ += airway.pressure_cmh2o * step_s;
    truth_.end_expiratory_cmh2o = airway.pressure_cmh2o;
    if (inspiring) {
      truth_.i_time_s = truth_.duration_s;
      truth_.work_j += airway.pressure_cmh2o * airway.flow_l_s * step_s * 0.0980665;
      truth_.pip_cmh2o = std::max(truth_.pip_cmh2o, airway.pressure_cmh2o);
      truth_.end_inspiratory_cmh2o = airway.pressure_cmh2o;
    }
    // An effort can go on filling the lung after the ventilator has stopped.
    filling_ = inspiring || (filling_ && volume_ml >= peak_ml_);
    peak_ml_ = filling_ ? std::max(peak_ml_, volume_ml) : peak_ml_;
  }

  Truth finish(double volume_ml) {
    truth_.tvi_ml = peak_ml_ - start_ml_;
    truth_.tve_ml = peak_ml_ - volume_ml;
    truth_.lost_ml -= volume_ml - start_ml_;
    truth_.paw_cmh2o = pressure_area_ / truth_.duration_s;
    return truth_;
  }

 private:
  Truth truth_;
  double start_ml_;
  double peak_ml_;
  double pressure_area_ = 0;
  bool filling_ = true;
};

Simulator::Simulator(const SimulatorSettings& settings)
    : settings_(checked(settings)),
      lung_(settings),
      ventilator_(settings),
      patient_(settings),
      sensor_noise_(~settings.seed),
      body_(settings),
      steps_a_sample_(static_cast<int>(std::ceil(least_steps_a_second / settings.rate_hz))),
      step_s_(1 / (settings.rate_hz * steps_a_sample_)),
      next_trigger_(first_trigger(settings)) {}

SimulatedBreath Simulator::next_breath() {
  ventilator_.start_breath(next_trigger_);
  const bool starts_event = patient_.start_breath(now_s(), next_trigger_, ventilator_.planned_inspiration_s());
  TruthKeeper truth(
      {.start_s = now_s(), .trigger = next_trigger_, .event = patient_.event(), .starts_event = starts_event},
      lung_.volume_ml());
  SimulatedBreath breath{.frame = {.rate_hz = settings_.rate_hz}, .number = ++counter_};
  std::optional<BreathTrigger> due;
  while (!due) {
    advance_one_sample(breath, truth);
    due = ventilator_.due(patient_.hindrance(now_s()));
  }
  next_trigger_ = *due;
  breath.truth = truth.finish(lung_.volume_ml());
  count_inflation(breath.truth);
  recent_.push_back(breath.truth);
  if (recent_.size() > recent_breaths) {
    recent_.pop_front();
  }
  return breath;
}

void Simulator::count_inflation(Truth& truth) {
  constexpr double kept_share = 0.75;
  constexpr double longest_expiration_s = 0.3;
  const Truth before = recent_.empty() ? Truth{} : recent_.back();
  const bool goes_on = before.duration_s - before.i_time_s <= longest_expiration_s && before.inflation_ml > 0 &&
                       unexhaled_ml_ > kept_share * before.inflation_ml;
  const double start_ml = goes_on ? unexhaled_ml_ : 0;
  truth.triggers = goes_on ? before.triggers + 1 : 1;
  truth.inflation_ml = std::max(goes_on ? before.inflation_ml : 0, start_ml + truth.tvi_ml);
  unexhaled_ml_ = start_ml + truth.tvi_ml - truth.tve_ml;
}

void Simulator::advance_one_sample(SimulatedBreath& breath, TruthKeeper& truth) {
  Frame& frame = breath.frame;
  for (int step = 0; step < steps_a_sample_; ++step) {
    const bool inspiring = ventilator_.inspiring();
    const AirwayDrive drive = ventilator_.drive(patient_.hindrance(now_s()), step_s_);
    const AirwayState airway = lung_.step(drive, patient_.load(now_s(), step_s_), step_s_);
    ventilator_.sense(airway, step_s_);
    truth.step(airway, lung_.volume_ml(), patient_.muscle_cmh2o(), inspiring, step_s_);
    if (step == 0 && settings_.body_sensors) {
      breath.body.push_back(body_.sense(now_s(), lung_.above_peep_l(), patient_.muscle_cmh2o()));
    }
    ++steps_;
    if (inspiring && !ventilator_.inspiring()) {
      patient_.start_expiration(now_s());
    }
    if (step == 0) {
      frame.flow_l_min.push_back(sensed(airway.flow_l_s * 60, settings_.flow_noise_l_min));
      frame.pressure_cmh2o.push_back(sensed(airway.pressure_cmh2o, settings_.pressure_noise_cmh2o));
    }
  }
}

double Simulator::sensed(double value, double noise) {
  return std::round((value + noise * sensor_noise_.noise()) * 100) / 100;
}

}  // namespace ventgate::adapters
