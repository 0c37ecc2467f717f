#include "ventgate/gateway/app/commands/recordings/recording_flags.hpp"

#include <CLI/CLI.hpp>

#include "ventgate/core/base/error.hpp"

namespace ventgate::gateway {
namespace {

void add_option_flags(CLI::App& command, adapters::RecordingOptions& options,
                      std::span<const adapters::RecordingOption> table, const std::string& group) {
  for (const adapters::RecordingOption& option : table) {
    const std::string flag = adapters::option_flag(option.name);
    const auto set = [&options, &option, flag](const std::string& text) {
      if (const auto fault = option.set(options, text)) {
        throw Error(ErrorKind::usage, flag + ": " + *fault);
      }
    };
    command.add_option_function<std::string>(flag, set, std::string(option.description))->group(group);
  }
}

}  // namespace

void add_recording_flags(CLI::App& command, adapters::RecordingOptions& options) {
  add_option_flags(command, options, adapters::reading_option_table(), "For what a file does not say");
  add_option_flags(command, options, adapters::effort_option_table(), "For effort, from Pes or EMG");
}

}  // namespace ventgate::gateway
