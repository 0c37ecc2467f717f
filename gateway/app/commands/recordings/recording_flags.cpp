#include "ventgate/gateway/app/commands/recordings/recording_flags.hpp"

#include <cmath>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/engine/fusion.hpp"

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

std::optional<double> weight_from(const EngineFlags& flags) {
  constexpr double lightest_kg = 15;
  constexpr double heaviest_kg = 125;
  if (flags.pbw_kg && (std::isnan(*flags.pbw_kg) || *flags.pbw_kg < lightest_kg || *flags.pbw_kg > heaviest_kg)) {
    throw Error(ErrorKind::usage, fmt::format("--pbw-kg: {} is not an adult's predicted weight, from {} to {} kg",
                                              *flags.pbw_kg, lightest_kg, heaviest_kg));
  }
  if (flags.sex.empty()) {
    return flags.pbw_kg;
  }
  const auto pbw_kg = predicted_body_weight_kg(flags.sex == "male" ? Sex::male : Sex::female, flags.height_cm);
  if (!pbw_kg) {
    throw Error(ErrorKind::usage, fmt::format("--height-cm: {} is not an adult's height, from {} to {} cm",
                                              flags.height_cm, shortest_adult_cm, tallest_adult_cm));
  }
  return pbw_kg;
}

}  // namespace

void add_recording_flags(CLI::App& command, adapters::RecordingOptions& options) {
  add_option_flags(command, options, adapters::reading_option_table(), "For what a file does not say");
  add_option_flags(command, options, adapters::effort_option_table(), "For effort, from Pes or EMG");
}

void add_format_flag(CLI::App& command, RowFormat& format) {
  const auto set = [&format](const std::string& name) { format = name == "jsonl" ? RowFormat::jsonl : RowFormat::csv; };
  command.add_option_function<std::string>("--format", set, "csv (the default), or jsonl for one JSON object a line")
      ->check(CLI::IsMember({"csv", "jsonl"}));
}

void add_engine_flags(CLI::App& command, EngineFlags& flags) {
  auto* weight = command.add_option("--pbw-kg", flags.pbw_kg, "Predicted body weight, for volume classes");
  auto* sex = command.add_option("--sex", flags.sex, "With --height-cm, gives the predicted body weight")
                  ->transform(CLI::IsMember({"female", "male"}, CLI::ignore_case));
  auto* height = command.add_option("--height-cm", flags.height_cm, "The patient's height");
  sex->needs(height)->excludes(weight);
  height->needs(sex)->excludes(weight);
  command.add_flag("--published-rules", flags.published_rules,
                   "Only the paper's rules, without guards, triple triggers or leak correction");
}

EngineSettings engine_settings_from(const EngineFlags& flags) {
  return {.guards = !flags.published_rules, .pbw_kg = weight_from(flags)};
}

}  // namespace ventgate::gateway
