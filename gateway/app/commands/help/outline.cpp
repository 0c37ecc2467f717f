#include "ventgate/gateway/app/commands/help/outline.hpp"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"

namespace ventgate::gateway {
namespace {

// CLI11 tells an option's choices only within its type, as in "TEXT:{csv,jsonl}".
std::vector<std::string> choices_in_type(std::string_view type) {
  const std::size_t open = type.find('{');
  if (open == std::string_view::npos) {
    return {};
  }
  const auto words = split(type.substr(open + 1, type.find('}', open) - open - 1), ',');
  return {words.begin(), words.end()};
}

struct ActionsFormatter : CLI::Formatter {
  std::string make_footer(const CLI::App* /*command*/) const override {
    const auto longest = std::ranges::max(actions, {}, [](const ActionHelp& action) { return action.name.size(); });
    std::string text = "Actions:\n";
    for (const ActionHelp& action : actions) {
      text += fmt::format("  {:<{}}  {}\n", action.name, longest.name.size(), action.summary);
    }
    return text;
  }

  std::vector<ActionHelp> actions;
};

std::string value_kind(const CLI::Option& option) {
  if (option.get_items_expected_max() == 0) {
    return "";
  }
  const std::string type = option.get_type_name();
  const std::string kind = type.substr(0, type.find(':'));
  return kind == "INT" || kind == "UINT" || kind == "FLOAT" ? "NUMBER"
         : kind.empty() || kind == "TEXT"                   ? "VALUE"
                                                            : kind;
}

ArgumentOutline outline_of_option(const CLI::Option& option) {
  ArgumentOutline argument{.description = option.get_description(),
                           .group = option.get_group() == CLI::OptionDefaults{}.get_group() ? "" : option.get_group(),
                           .value = value_kind(option),
                           .choices = choices_in_type(option.get_type_name()),
                           .default_value = option.get_default_str(),
                           .required = option.get_required(),
                           .repeats = option.get_expected_max() > 1};
  for (const std::string& name : option.get_snames()) {
    argument.names.push_back("-" + name);
  }
  for (const std::string& name : option.get_lnames()) {
    argument.names.push_back("--" + name);
  }
  if (argument.names.empty()) {
    argument.names.push_back(option.get_name());
  }
  return argument;
}

}  // namespace

void list_actions(CLI::App& command, std::vector<ActionHelp> actions) {
  const auto formatter = std::make_shared<ActionsFormatter>();
  formatter->actions = std::move(actions);
  command.formatter(formatter);
}

CommandOutline outline_of(const CLI::App& command) {
  CommandOutline outline{
      .name = command.get_name(), .summary = command.get_description(), .footer = command.get_footer()};
  if (const auto formatter = std::dynamic_pointer_cast<ActionsFormatter>(command.get_formatter())) {
    outline.actions = formatter->actions;
  }
  for (const CLI::Option* option : command.get_options()) {
    ArgumentOutline argument = outline_of_option(*option);
    if (argument.names.front() == "ACTION" && argument.choices.empty()) {
      std::ranges::transform(outline.actions, std::back_inserter(argument.choices),
                             [](const ActionHelp& action) { return std::string(action.name); });
    }
    auto& arguments = option->nonpositional() ? outline.flags : outline.positionals;
    arguments.push_back(std::move(argument));
  }
  for (const CLI::App* subcommand : command.get_subcommands({})) {
    outline.commands.push_back(outline_of(*subcommand));
  }
  return outline;
}

}  // namespace ventgate::gateway
