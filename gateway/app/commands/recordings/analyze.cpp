#include <memory>

#include <CLI/CLI.hpp>

#include "ventgate/gateway/app/analysis/analysis.hpp"
#include "ventgate/gateway/app/commands/commands.hpp"
#include "ventgate/gateway/app/commands/recordings/engine_flags.hpp"
#include "ventgate/gateway/app/commands/recordings/recording_flags.hpp"

namespace ventgate::gateway {
namespace {

struct AnalyzeFlags {
  Analysis analysis;
  EngineFlags engine;
  std::string format = "csv";
};

}  // namespace

Action define_analyze(CLI::App& command) {
  auto flags = std::make_shared<AnalyzeFlags>();
  command.add_option("FILE", flags->analysis.files, "Recordings, or folders of them; - reads standard input")
      ->required();
  add_engine_flags(command, flags->engine);
  command.add_option("--format", flags->format, "csv (the default), or jsonl for one JSON object a line")
      ->check(CLI::IsMember({"csv", "jsonl"}));
  command.add_option("-j,--jobs", flags->analysis.jobs, "Files to read at once; the output is the same")
      ->check(CLI::Range(1U, 256U));
  add_recording_flags(command, flags->analysis.reading);
  return [flags] {
    flags->analysis.engine = engine_settings_from(flags->engine);
    flags->analysis.format = flags->format == "jsonl" ? RowFormat::jsonl : RowFormat::csv;
    return analyze(flags->analysis) ? 0 : 1;
  };
}

}  // namespace ventgate::gateway
