#pragma once

#include <optional>
#include <string>

#include "ventgate/core/engine/settings.hpp"
#include "ventgate/gateway/app/commands/commands.hpp"

// The patient's weight, and which rules apply.
namespace ventgate::gateway {

struct EngineFlags {
  std::optional<double> pbw_kg;
  std::string sex;
  double height_cm = 0;
  bool published_rules = false;
};

// `flags` must outlive the parsing.
void add_engine_flags(CLI::App& command, EngineFlags& flags);
// Throws a usage Error if the weight or the height is not an adult's.
EngineSettings engine_settings_from(const EngineFlags& flags);

}  // namespace ventgate::gateway
