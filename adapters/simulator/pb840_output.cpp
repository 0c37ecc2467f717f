#include <fmt/format.h>

#include "ventgate/adapters/journal/lines.hpp"
#include "ventgate/adapters/pb840/line.hpp"
#include "ventgate/adapters/simulator/simulator.hpp"
#include "ventgate/core/base/error.hpp"

namespace ventgate::adapters {
namespace {

using Readings = std::vector<Reading>;

Readings mode_settings(const SimulatorSettings& settings) {
  switch (settings.mode) {
    case VentilationMode::volume_control:
      return {{"set_mode", "A/C"},
              {"set_mandatory_type", "VC"},
              {"set_rate_per_min", settings.rate_per_min},
              {"set_tidal_volume_ml", settings.tidal_volume_ml},
              {"set_peak_flow_l_min", settings.peak_flow_l_min},
              {"set_plateau_time_s", settings.pause_s},
              {"set_flow_shape", settings.flow_shape == FlowShape::ramp ? "RAMP" : "SQUARE"}};
    case VentilationMode::pressure_control:
      return {{"set_mode", "A/C"},
              {"set_mandatory_type", "PC"},
              {"set_rate_per_min", settings.rate_per_min},
              {"set_inspiratory_pressure_cmh2o", settings.inspiratory_pressure_cmh2o},
              {"set_inspiratory_time_s", settings.inspiratory_time_s}};
    case VentilationMode::pressure_support:
      break;
  }
  return {{"set_mode", "SPONT"},
          {"set_spontaneous_type", "PS"},
          {"set_pressure_support_cmh2o", settings.pressure_support_cmh2o},
          {"set_expiratory_sensitivity_percent", settings.expiratory_sensitivity_percent},
          {"set_apnea_interval_s", simulated_apnea_interval_s},
          {"set_apnea_rate_per_min", settings.rate_per_min}};
}

Readings common_settings(const SimulatorSettings& settings) {
  const bool by_flow = settings.trigger == TriggerType::flow;
  return {{"set_ventilation_type", "INVASIVE"},
          {"set_peep_cmh2o", settings.peep_cmh2o},
          {"set_fio2_percent", settings.fio2_percent},
          {"set_pressure_limit_cmh2o", settings.pressure_limit_cmh2o},
          {"set_trigger_type", by_flow ? "FLOW" : "PRESSURE"},
          by_flow ? Reading{"set_flow_trigger_l_min", settings.flow_trigger_l_min}
                  : Reading{"set_pressure_trigger_cmh2o", settings.pressure_trigger_cmh2o},
          {"vent_fio2_percent", settings.fio2_percent}};
}

Readings own_measurements(const std::deque<Truth>& recent) {
  if (recent.empty()) {
    return {};
  }
  double minutes = 0;
  double exhaled_l = 0;
  for (const Truth& breath : recent) {
    minutes += breath.duration_s / 60;
    exhaled_l += breath.tve_ml / 1000;
  }
  const Truth& last = recent.back();
  return {{"vent_rate_per_min", static_cast<double>(recent.size()) / minutes},
          {"vent_minute_volume_l_min", exhaled_l / minutes},
          {"vent_tve_ml", last.tve_ml},
          {"vent_pip_cmh2o", last.pip_cmh2o},
          {"vent_paw_cmh2o", last.paw_cmh2o},
          {"vent_end_inspiratory_cmh2o", last.end_inspiratory_cmh2o},
          {"vent_peep_cmh2o", last.end_expiratory_cmh2o},
          {"vent_ie_ratio", last.i_time_s / (last.duration_s - last.i_time_s)}};
}

Readings own_alarms(SettingsCommand command, const SimulatorSettings& settings, const Truth& last, bool apnea) {
  const auto state = [&](bool raised) {
    return !raised ? "NORMAL" : command == SettingsCommand::sndf ? "HIGH" : "ALARM";
  };
  const bool disconnected = last.event == PlantedEvent::disconnect;
  return {{"alarm_silence", "OFF"},
          {"alarm_apnea", state(apnea)},
          {"alarm_pressure_high", state(last.pip_cmh2o >= settings.pressure_limit_cmh2o)},
          {"alarm_disconnect", state(disconnected)},
          {"alarm_occlusion_or_disconnect", state(disconnected)}};
}

}  // namespace

std::string Simulator::answer(SettingsCommand command) const {
  const Truth last = recent_.empty() ? Truth{} : recent_.back();
  Readings readings = mode_settings(settings_);
  for (const Readings& more : {common_settings(settings_), own_measurements(recent_),
                               own_alarms(command, settings_, last, ventilator_.in_apnea())}) {
    readings.insert(readings.end(), more.begin(), more.end());
  }
  // A clock that nobody has set.
  constexpr std::chrono::sys_days switched_on = std::chrono::year{2000} / 1 / 1;
  return encode_simulated_reply(command, readings, switched_on + from_seconds(now_s()));
}

void append_pb840(std::string& out, const SimulatedBreath& breath) {
  for (std::size_t part = 0; part <= breath.frame.size(); ++part) {
    append_pb840_part(out, breath, part);
  }
}

void append_pb840_part(std::string& out, const SimulatedBreath& breath, std::size_t part) {
  const Frame& frame = breath.frame;
  if (frame.rate_hz != pb840_rate_hz) {
    throw Error(ErrorKind::configuration, fmt::format("simulator: rate_hz is {}, but the PB840 format has only {}",
                                                      frame.rate_hz, pb840_rate_hz));
  }
  if (part == 0) {
    // Every breath is marked as simulated, so that a reader who joins late still knows that this is test data.
    out += breath_start_lines(breath.number, true);
  }
  if (part < frame.size()) {
    append_sample(out, frame.flow_l_min[part], frame.pressure_cmh2o[part]);
  } else {
    out += breath_end_line;
  }
}

}  // namespace ventgate::adapters
