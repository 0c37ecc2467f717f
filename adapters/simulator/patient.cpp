#include "ventgate/adapters/simulator/patient.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

namespace ventgate::adapters {
namespace {

struct EventKind {
  std::string_view name;
  double SimulatorSettings::*per_min;
};

// In the order of PlantedEvent.
constexpr auto event_kinds = std::to_array<EventKind>({
    {"double_trigger", &SimulatorSettings::double_triggers_per_min},
    {"stacking", &SimulatorSettings::stacked_breaths_per_min},
    {"cough", &SimulatorSettings::coughs_per_min},
    {"suction", &SimulatorSettings::suctions_per_min},
    {"disconnect", &SimulatorSettings::disconnects_per_min},
    {"late_trigger", &SimulatorSettings::late_triggers_per_min},
    {"ineffective_effort", &SimulatorSettings::ineffective_efforts_per_min},
});

constexpr double never_s = std::numeric_limits<double>::infinity();
constexpr double relaxation_s = 0.35;
constexpr double muscle_lag_s = 0.03;
constexpr double strongest_effort_cmh2o = 40;
// The catheter narrows the tube, and draws less as the airway pressure falls: nothing at -20 cmH2O.
constexpr double catheter_flow_l_s = 30.0 / 60;
constexpr double catheter_l_s_cmh2o = catheter_flow_l_s / 20;
constexpr double catheter_cmh2o_s_l = 20;
constexpr double open_circuit_cmh2o_s_l = 4;

}  // namespace

std::string_view name_of(PlantedEvent event) { return event_kinds.at(static_cast<std::size_t>(event)).name; }

double SimulatedPatient::Effort::at(double now_s) const {
  if (now_s <= start_s + rise_s) {
    return peak_cmh2o * std::max(0.0, now_s - start_s) / rise_s;
  }
  const double left = std::max(0.0, end_s() - now_s) / relaxation_s;
  return peak_cmh2o * left * left;
}

double SimulatedPatient::Effort::end_s() const { return start_s + rise_s + relaxation_s; }

SimulatedPatient::SimulatedPatient(const SimulatorSettings& settings) : settings_(settings), random_(settings.seed) {
  for (const EventKind& kind : event_kinds) {
    const double per_min = settings.events ? settings.*kind.per_min : 0;
    const double share = random_.between(0.1, 1);
    event_due_s_.push_back(per_min > 0 ? share * 60 / per_min : never_s);
  }
}

bool SimulatedPatient::start_breath(double now_s, BreathTrigger trigger, std::optional<double> planned_inspiration_s) {
  std::erase_if(efforts_, [&](const Effort& effort) { return effort.end_s() <= now_s || effort.start_s > now_s; });
  if (trigger == BreathTrigger::time && settings_.mode != VentilationMode::pressure_support) {
    next_effort_s_ = now_s + next_period_s();
  }
  if (event_ && now_s < event_end_s_ && event_ != PlantedEvent::ineffective_effort) {
    if (event_ == PlantedEvent::double_trigger && ++triggers_ < std::lround(settings_.triggers)) {
      plant_at_start(now_s, planned_inspiration_s);
    }
    return false;
  }
  // An ordinary breath follows each event, so that two do not merge into something that is neither.
  event_ = event_ ? std::nullopt : take_due_event(now_s);
  triggers_ = 1;
  if (event_) {
    plant_at_start(now_s, planned_inspiration_s);
  }
  return event_.has_value();
}

std::optional<PlantedEvent> SimulatedPatient::take_due_event(double now_s) {
  const auto due = std::ranges::min_element(event_due_s_);
  if (*due > now_s) {
    return std::nullopt;
  }
  const auto index = due - event_due_s_.begin();
  // Counted from when it was due, which keeps the rate true, but without a backlog that would crowd out rarer events.
  constexpr double longest_backlog_s = 60;
  const double mean_interval_s = 60 / settings_.*event_kinds.at(index).per_min;
  *due = std::max(*due, now_s - longest_backlog_s) + mean_interval_s * random_.between(0.2, 1.8);
  return static_cast<PlantedEvent>(index);
}

void SimulatedPatient::plant_at_start(double now_s, std::optional<double> planned_inspiration_s) {
  if (event_ == PlantedEvent::cough) {
    plant_effort({now_s + random_.between(0.03, 0.08), 0.08, -random_.between(50, 65)});
  } else if (event_ == PlantedEvent::suction) {
    event_end_s_ = now_s + settings_.suction_s;
  } else if (event_ == PlantedEvent::disconnect) {
    event_end_s_ = now_s + settings_.disconnect_s;
  } else if (event_ == PlantedEvent::double_trigger && planned_inspiration_s) {
    // A deep effort that outlasts the ventilator's inspiration.
    const double lead_s = std::min(*planned_inspiration_s, random_.between(0.3, 0.6));
    const double peak = (triggers_ + 1) * inflation_cmh2o() + settings_.effort_cmh2o + random_.between(0, 8);
    plant_effort({now_s + *planned_inspiration_s - lead_s, lead_s + 0.3, std::min(peak, strongest_effort_cmh2o)});
  } else {
    waits_for_expiration_ = true;
  }
}

void SimulatedPatient::start_expiration(double now_s) {
  constexpr double rest_share = 0.55;
  next_effort_s_ = std::max(next_effort_s_, now_s + rest_share * 60 / settings_.patient_rate_per_min);
  if (std::exchange(waits_for_expiration_, false)) {
    plant_in_expiration(now_s);
  }
}

void SimulatedPatient::plant_in_expiration(double now_s) {
  const double compliance_l = settings_.compliance_ml_cmh2o / 1000;
  const double time_constant_s = settings_.resistance_cmh2o_s_l * compliance_l;
  const double vigour = random_.between(0, 1);
  const double timing = random_.between(0, 1);
  Effort effort;
  if (event_ == PlantedEvent::double_trigger) {
    effort = {now_s, 0.3, triggers_ * inflation_cmh2o() + settings_.effort_cmh2o + 4 + 8 * vigour};
  } else if (event_ == PlantedEvent::stacking) {
    effort = {now_s + 0.2 + 0.3 * timing, 0.5, inflation_cmh2o() + 2 + 4 * vigour};
  } else if (event_ == PlantedEvent::late_trigger) {
    // Once the lung is empty, a steady rise in effort draws a flow of compliance times its slope.
    const double rise_s = 1.6 + 0.6 * timing;
    const double flow_l_s = (11 + 7 * vigour) / 60;
    effort = {now_s + std::min(5 * time_constant_s, 5.0), rise_s, flow_l_s / compliance_l * rise_s};
  } else {
    effort = {now_s + 0.6 + 0.6 * timing, 0.4, 2 + 2 * vigour};
  }
  effort.peak_cmh2o = std::min(effort.peak_cmh2o, strongest_effort_cmh2o);
  plant_effort(effort);
}

void SimulatedPatient::plant_effort(const Effort& effort) {
  efforts_.push_back(effort);
  event_end_s_ = effort.end_s();
  next_effort_s_ = std::max(next_effort_s_, event_end_s_ + 0.5);
}

AirwayLoad SimulatedPatient::load(double now_s, double step_s) {
  if (now_s >= next_effort_s_) {
    breathe(now_s);
  }
  double wanted_cmh2o = 0;
  for (const Effort& effort : efforts_) {
    wanted_cmh2o += effort.at(now_s);
  }
  muscle_cmh2o_ += (wanted_cmh2o - muscle_cmh2o_) * step_s / muscle_lag_s;
  // A decay to nothing would end in subnormal numbers, which are slow.
  muscle_cmh2o_ = std::abs(muscle_cmh2o_) < 1e-9 ? 0 : muscle_cmh2o_;

  AirwayLoad load{.muscle_cmh2o = muscle_cmh2o_ + heartbeat_cmh2o(now_s), .leak_l_s_cmh2o = settings_.leak_l_min / 600};
  if (during(PlantedEvent::suction, now_s)) {
    load.suction_l_s = catheter_flow_l_s;
    load.leak_l_s_cmh2o += catheter_l_s_cmh2o;
    load.added_resistance_cmh2o_s_l = catheter_cmh2o_s_l;
  } else if (during(PlantedEvent::disconnect, now_s)) {
    load.leak_l_s_cmh2o = 1 / open_circuit_cmh2o_s_l;
  }
  return load;
}

void SimulatedPatient::breathe(double now_s) {
  const double period_s = next_period_s();
  next_effort_s_ = now_s + period_s;
  efforts_.push_back({now_s, std::min(0.8, period_s / 3), settings_.effort_cmh2o * random_.between(0.8, 1.2)});
}

double SimulatedPatient::next_period_s() { return 60 / settings_.patient_rate_per_min * random_.between(0.88, 1.12); }

Hindrance SimulatedPatient::hindrance(double now_s) const {
  if (during(PlantedEvent::disconnect, now_s)) {
    return Hindrance::disconnected;
  }
  if (during(PlantedEvent::late_trigger, now_s + relaxation_s + 0.1)) {
    return Hindrance::late_trigger;
  }
  return during(PlantedEvent::ineffective_effort, now_s) ? Hindrance::unnoticed_effort : Hindrance::none;
}

// About the recoil that one breath leaves, which an effort has to overcome to trigger again.
double SimulatedPatient::inflation_cmh2o() const {
  if (settings_.mode == VentilationMode::volume_control) {
    return settings_.tidal_volume_ml / settings_.compliance_ml_cmh2o;
  }
  return settings_.mode == VentilationMode::pressure_control ? settings_.inspiratory_pressure_cmh2o
                                                             : settings_.pressure_support_cmh2o;
}

// Two parabolas stand in for a sine, whose last digit differs between platforms.
double SimulatedPatient::heartbeat_cmh2o(double now_s) const {
  if (settings_.heartbeat_l_min == 0) {
    return 0;
  }
  const double beats = now_s * settings_.heart_rate_per_min / 60;
  const double phase = 2 * (beats - std::floor(beats)) - 1;
  return settings_.heartbeat_l_min / 60 * settings_.resistance_cmh2o_s_l * 4 * phase * (1 - std::abs(phase));
}

bool SimulatedPatient::during(PlantedEvent event, double now_s) const {
  return event_ == event && now_s < event_end_s_;
}

}  // namespace ventgate::adapters
