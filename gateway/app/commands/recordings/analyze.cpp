#include <memory>

#include <CLI/CLI.hpp>

#include "ventgate/gateway/app/analysis/analysis.hpp"
#include "ventgate/gateway/app/commands/recordings/recording_flags.hpp"

namespace ventgate::gateway {

Action define_analyze(CLI::App& command) {
  auto analysis = std::make_shared<Analysis>();
  auto engine = std::make_shared<EngineFlags>();
  command.add_option("FILE", analysis->files, "Recordings, or folders of them; - reads standard input")->required();
  add_engine_flags(command, *engine);
  add_format_flag(command, analysis->format);
  command.add_option("-j,--jobs", analysis->jobs, "Files to read at once; the output is the same")
      ->check(CLI::Range(1U, 256U));
  add_recording_flags(command, analysis->reading);
  return [analysis, engine] {
    analysis->engine = engine_settings_from(*engine);
    return analyze(*analysis) ? 0 : 1;
  };
}

}  // namespace ventgate::gateway
