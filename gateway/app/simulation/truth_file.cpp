#include "ventgate/gateway/app/simulation/truth_file.hpp"

#include <fstream>
#include <memory>

#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"

namespace ventgate::gateway {

Playback::Listener open_truth_file(const std::string& path) {
  // Each row is flushed, so that the file can be followed while the simulator runs.
  const auto write = [path, file = std::make_shared<std::ofstream>(path)](std::string_view line) {
    if (!(*file << line << '\n' << std::flush)) {
      throw Error(ErrorKind::storage,
                  fmt::format("{}: cannot write: {}", path, std::generic_category().message(errno)));
    }
  };
  write(
      "breath,vent_bn,t_s,i_time_s,e_time_s,tvi_ml,tve_ml,pip_cmh2o,paw_cmh2o,trigger,event,event_number,end_"
      "inspiratory_cmh2o,power_j_min,peak_pmus_cmh2o,triggers,inflation_ml,lost_ml");
  return [write, breaths = 0ULL, events = 0ULL](const adapters::SimulatedBreath& breath) mutable {
    const adapters::Truth& truth = breath.truth;
    events += truth.starts_event ? 1 : 0;
    write(fmt::format("{},{},{:.2f},{:.3f},{:.3f},{},{},{},{},{},{},{},{},{},{},{},{},{}", ++breaths, breath.number,
                      truth.start_s, truth.i_time_s, truth.duration_s - truth.i_time_s, format_fixed(truth.tvi_ml, 1),
                      format_fixed(truth.tve_ml, 1), format_fixed(truth.pip_cmh2o, 2), format_fixed(truth.paw_cmh2o, 2),
                      truth.trigger == adapters::BreathTrigger::patient ? "patient" : "time",
                      truth.event ? name_of(*truth.event) : "", truth.event ? std::to_string(events) : "",
                      format_fixed(truth.end_inspiratory_cmh2o, 2),
                      format_fixed(truth.work_j * 60 / truth.duration_s, 2), format_fixed(truth.peak_pmus_cmh2o, 2),
                      truth.triggers, format_fixed(truth.inflation_ml, 1), format_fixed(truth.lost_ml, 1)));
  };
}

}  // namespace ventgate::gateway
