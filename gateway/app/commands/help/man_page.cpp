#include <map>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "ventgate/gateway/app/commands/help/outline.hpp"
#include "ventgate/gateway/platform/output/standard_output.hpp"

namespace ventgate::gateway {
namespace {

constexpr std::string_view man_page_start = R"roff(.nh
.ad l
.SH NAME
ventgate \- gateway between ICU ventilators and the hospital record
.SH SYNOPSIS
.B ventgate
.I COMMAND
.RI [ ARGUMENT ...]
.SH DESCRIPTION
)roff";

constexpr std::string_view man_page_caution = R"roff(Results go to standard output, and messages to standard error.
.PP
.B ventgate is not a certified medical device and not an alarm system.
.SH OPTIONS
)roff";

constexpr std::string_view man_page_end = R"roff(.SH EXIT STATUS
0 for success, 1 for a failed job, and 2 for a wrong call or configuration.
.SH SIGNALS
A service reads its configuration again on SIGHUP, and stops on SIGTERM or SIGINT.
.SH ENVIRONMENT
.TP
.BR NOTIFY_SOCKET ", " WATCHDOG_USEC ", " WATCHDOG_PID
Set by systemd. A service reports there that it is ready, and that its event loop still turns.
.SH FILES
.TP
.I /etc/ventgate/site.yaml
The configuration of ventgate.service, whose store and journal are in
.IR /var/lib/ventgate .
.TP
.I /etc/ventgate/collector.yaml
The configuration of ventgate\-collect.service, whose journal is in
.IR /var/lib/ventgate\-collect .
.TP
.I /usr/share/ventgate/profiles
The shipped profiles.
.SH SEE ALSO
.I /usr/share/doc/ventgate
has the whole manual, and sample configurations.
)roff";

// Escapes text so that roff prints it as it is, even at the start of a line.
std::string roff_text(std::string_view text) {
  static const std::map<char, std::string> escapes{
      {'\\', "\\e"}, {'-', "\\-"}, {'\'', "\\(aq"}, {'`', "\\(ga"}, {'\n', "\n\\&"}};
  std::string out = "\\&";
  for (const char c : text) {
    out += escapes.contains(c) ? escapes.at(c) : std::string(1, c);
  }
  return out;
}

std::string roff_entry(const ArgumentOutline& argument, bool positional) {
  std::string head =
      fmt::format("\\f{}{}\\fR", positional ? 'I' : 'B', roff_text(fmt::format("{}", fmt::join(argument.names, ", "))));
  if (!argument.choices.empty()) {
    head += " " + roff_text(fmt::format("{}", fmt::join(argument.choices, " | ")));
  } else if (!positional && !argument.value.empty()) {
    head += fmt::format(" \\fI{}\\fR", roff_text(argument.value));
  }
  const std::string fallback = argument.default_value.empty() ? "" : "; the default is " + argument.default_value;
  return fmt::format(".TP\n{}\n{}\n", head, roff_text(argument.description + fallback));
}

std::string roff_footer(const CommandOutline& command) {
  const std::string footer = command.actions.empty() ? command.footer : "Actions:";
  std::string out = footer.empty() ? "" : fmt::format(".PP\n{}\n", roff_text(footer));
  for (const ActionHelp& action : command.actions) {
    out += fmt::format(".TP\n\\fB{}\\fR\n{}\n", roff_text(action.name), roff_text(action.summary));
  }
  return out;
}

std::string roff_command(const CommandOutline& command) {
  std::string usage = "ventgate " + command.name;
  std::string entries;
  for (const ArgumentOutline& positional : command.positionals) {
    const std::string name = positional.names.front() + (positional.repeats ? "..." : "");
    usage += positional.required ? " " + name : " [" + name + "]";
    entries += roff_entry(positional, true);
  }
  std::vector<std::string_view> groups{""};
  for (const ArgumentOutline& flag : command.flags) {
    if (std::ranges::find(groups, flag.group) == groups.end()) {
      groups.emplace_back(flag.group);
    }
  }
  for (const std::string_view group : groups) {
    entries += group.empty() ? "" : fmt::format(".PP\n{}:\n", roff_text(group));
    for (const ArgumentOutline& flag : command.flags) {
      if (flag.group == group && flag.names.back() != "--help") {
        entries += roff_entry(flag, false);
      }
    }
  }
  return fmt::format(".SS \"{}\"\n{}.\n{}{}", roff_text(usage), roff_text(command.summary), entries,
                     roff_footer(command));
}

std::string man_page(const CommandOutline& program) {
  std::string page = fmt::format(".TH VENTGATE 1 \"\" \"ventgate {}\" \"User Commands\"\n{}{}\n{}", VENTGATE_VERSION,
                                 man_page_start, roff_text(program.summary), man_page_caution);
  for (const ArgumentOutline& flag : program.flags) {
    page += roff_entry(flag, false);
  }
  page += ".SH COMMANDS\n";
  for (const CommandOutline& command : program.commands) {
    page += roff_command(command);
  }
  return page.append(man_page_end);
}

}  // namespace

Action define_man_page(CLI::App& command) {
  command.footer("To read it: ventgate man-page | man -l -");
  return [&command] {
    write_standard_output(man_page(outline_of(*command.get_parent())));
    return 0;
  };
}

}  // namespace ventgate::gateway
