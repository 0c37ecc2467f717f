#include "ventgate/gateway/console/views/report.hpp"

#include <filesystem>
#include <memory>

#include <CLI/CLI.hpp>
#include <fcntl.h>

#include "ventgate/gateway/app/commands/recordings/recording_flags.hpp"
#include "ventgate/gateway/platform/base/file.hpp"
#include "ventgate/gateway/platform/output/standard_output.hpp"

namespace ventgate::gateway {
namespace {

struct ReportFlags {
  ReportRequest request;
  EngineFlags engine;
  std::string output = "-";
};

void refuse_to_overwrite_input(const ReportFlags& flags) {
  std::vector<std::string> inputs = flags.request.files;
  inputs.push_back(flags.request.manual_entries);
  for (const std::string& input : inputs) {
    if (std::error_code absent; std::filesystem::equivalent(input, flags.output, absent)) {
      throw Error(ErrorKind::usage, "--output: the report would overwrite " + input);
    }
  }
}

}  // namespace

Action define_report(CLI::App& command) {
  auto flags = std::make_shared<ReportFlags>();
  command.add_option("FILE", flags->request.files, "Recordings, or folders of them; - reads standard input")
      ->required();
  command.add_option("-o,--output", flags->output, "The file to write; the default is standard output");
  command.add_option("--manual", flags->request.manual_entries, "Manual entries, as CSV: time or t_s, and tvi_ml");
  add_engine_flags(command, flags->engine);
  add_recording_flags(command, flags->request.reading);
  return [flags] {
    flags->request.engine = engine_settings_from(flags->engine);
    refuse_to_overwrite_input(*flags);
    const std::string page = write_report(flags->request);
    if (flags->output == "-") {
      write_standard_output(page);
    } else {
      File(flags->output, O_WRONLY | O_CREAT | O_TRUNC).write(page);
    }
    return 0;
  };
}

}  // namespace ventgate::gateway
