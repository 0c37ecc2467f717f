#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "ventgate/gateway/app/commands/help/outline.hpp"
#include "ventgate/gateway/platform/output/standard_output.hpp"
#include "ventgate/mapping/base/to_vector.hpp"

namespace ventgate::gateway {
namespace {

constexpr std::string_view completion_start = R"bash(# Completion for bash, written by `ventgate completion`.
# shellcheck shell=bash
_ventgate() {
  # `values` has the choices of each flag that takes a value, and `places` those of each positional argument.
  local command='' flags='' places=()
  local -A values=()
  ((COMP_CWORD < 2)) || command=${COMP_WORDS[1]}
  case $command in
)bash";

constexpr std::string_view completion_end = R"bash(  esac

  local word flag='' place=0 choices
  for word in "${COMP_WORDS[@]:2:COMP_CWORD > 2 ? COMP_CWORD - 2 : 0}"; do
    if [[ -n $flag ]]; then
      [[ $word == = ]] || flag=''
    elif [[ $word != -?* ]]; then
      place=$((place + 1))
    elif [[ -n ${values[$word]+takes one} ]]; then
      flag=$word
    fi
  done
  word=${COMP_WORDS[COMP_CWORD]}
  if [[ -n $flag ]]; then
    choices=${values[$flag]}
    word=${word#=}
  elif [[ $word == -* ]]; then
    choices=$flags
  else
    choices=${places[place]-}
  fi
  # Where there are no choices, bash offers files.
  [[ -z $choices ]] || compopt +o default 2>/dev/null
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _ventgate ventgate
)bash";

std::string completion_case(std::string_view name, const CommandOutline& command) {
  std::vector<std::string> flags;
  std::vector<std::string> values;
  for (const ArgumentOutline& flag : command.flags) {
    for (const std::string& spelling : flag.names) {
      flags.push_back(spelling);
      if (!flag.value.empty()) {
        values.push_back(fmt::format("['{}']='{}'", spelling, fmt::join(flag.choices, " ")));
      }
    }
  }
  const auto places = mapping::to_vector<std::string>(command.positionals, [](const ArgumentOutline& positional) {
    return fmt::format("'{}'", fmt::join(positional.choices, " "));
  });
  return fmt::format("    '{}')\n      flags='{}'\n      values=({})\n      places=({})\n      ;;\n", name,
                     fmt::join(flags, " "), fmt::join(values, " "), fmt::join(places, " "));
}

std::string bash_completion(CommandOutline program) {
  std::string script(completion_start);
  ArgumentOutline& first_word = program.positionals.emplace_back();
  for (const CommandOutline& command : program.commands) {
    first_word.choices.push_back(command.name);
    script += completion_case(command.name, command);
  }
  return script.append(completion_case("", program)).append(completion_end);
}

}  // namespace

Action define_completion(CLI::App& command) {
  command.footer("To use it in this shell: source <(ventgate completion)");
  return [&command] {
    write_standard_output(bash_completion(outline_of(*command.get_parent())));
    return 0;
  };
}

}  // namespace ventgate::gateway
