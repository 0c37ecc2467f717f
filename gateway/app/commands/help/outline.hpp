#pragma once

#include <string>

#include "ventgate/gateway/app/commands/commands.hpp"

// The commands and flags as CLI11 holds them. The manual page and the completion are made from this, so stay current.
namespace ventgate::gateway {

struct ArgumentOutline {
  std::vector<std::string> names;  // "-j" and "--jobs", or "FILE"
  std::string description;
  std::string group;  // empty unless the command sorts its flags
  std::string value;  // what kind it takes, as "NUMBER"; empty for a flag that takes none
  std::vector<std::string> choices;
  std::string default_value;
  bool required = false;
  bool repeats = false;
};

struct CommandOutline {
  std::string name;
  std::string summary;
  std::vector<ArgumentOutline> positionals;
  std::vector<ArgumentOutline> flags;
  std::vector<ActionHelp> actions;
  std::string footer;
  std::vector<CommandOutline> commands;
};

CommandOutline outline_of(const CLI::App& command);

}  // namespace ventgate::gateway
