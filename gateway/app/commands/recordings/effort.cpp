#include <memory>

#include <CLI/CLI.hpp>

#include "ventgate/gateway/app/commands/recordings/recording_flags.hpp"
#include "ventgate/gateway/app/effort/effort_job.hpp"

namespace ventgate::gateway {

Action define_effort(CLI::App& command) {
  auto job = std::make_shared<EffortJob>();
  command.add_option("FILE", job->file, "A recording of flow with Pes, Pga or EMG; - reads standard input")->required();
  add_format_flag(command, job->format);
  command.add_option("--signals", job->signals_file, "Write the derived signals here, a CSV row a sample")
      ->type_name("FILE");
  add_recording_flags(command, job->reading);
  return [job] {
    report_efforts(*job);
    return 0;
  };
}

}  // namespace ventgate::gateway
