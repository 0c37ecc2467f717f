#pragma once

#include <optional>
#include <string>

#include "ventgate/adapters/recording/options.hpp"
#include "ventgate/core/engine/settings.hpp"
#include "ventgate/gateway/app/analysis/rows.hpp"
#include "ventgate/gateway/app/commands/commands.hpp"

// The flags that the commands which read recordings share. What they fill in must outlive the parsing.
namespace ventgate::gateway {

struct EngineFlags {
  std::optional<double> pbw_kg;
  std::string sex;
  double height_cm = 0;
  bool published_rules = false;
};

// Adds a flag for each row of recording_option_table().
void add_recording_flags(CLI::App& command, adapters::RecordingOptions& options);
void add_format_flag(CLI::App& command, RowFormat& format);
void add_engine_flags(CLI::App& command, EngineFlags& flags);
// Throws a usage Error if the weight or the height is not an adult's.
EngineSettings engine_settings_from(const EngineFlags& flags);

}  // namespace ventgate::gateway
