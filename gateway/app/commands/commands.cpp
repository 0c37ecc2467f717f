#include "ventgate/gateway/app/commands/commands.hpp"

#include <array>
#include <cstdio>
#include <map>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/platform/nats/session.hpp"

namespace ventgate::gateway {
namespace {

struct Command {
  const char* name;
  const char* summary;
  Action (*define)(CLI::App&);
};

constexpr auto commands = std::to_array<Command>({
    {"analyze", "Print a row for each breath of a recording", define_analyze},
    {"effort", "Print a row for each inspiratory effort, from Pes, Pga and EMG", define_effort},
    {"report", "Write an HTML page of a recording's volumes, events and trends", define_report},
    {"run", "Run the gateway, alone or as a hub", define_run},
    {"collect", "Record ventilators at the bedside, and publish them to hubs through NATS", define_collect},
    {"check", "Report every fault in a configuration and its profiles", define_check},
    {"status", "Show each bed and destination, and what needs attention", define_status},
    {"queue", "List, show, retry and discard messages; pause a destination", define_queue},
    {"user", "List, add and remove the console's users and tokens", define_user},
    {"quantities", "List all that can be printed or charted", define_quantities},
    {"ports", "List the serial ports, and how to name each in a configuration", define_ports},
    {"simulate", "Play a ventilator and its patient, in the PB840 format", define_simulate},
    {"test-ehr", "Receive HL7 v2 and FHIR on this machine, and show a flowsheet", define_test_ehr},
    {"preview", "Print the messages that would be sent; nothing is sent or stored", define_preview},
    {"spec", "Write a destination's interface specification, as HTML", define_spec},
    {"export-rows", "Write a profile's rows as CSV, to edit in a spreadsheet", define_export_rows},
    {"schema", "Print the JSON Schema of a profile, or of a gateway's or a collector's configuration", define_schema},
    {"jwks", "Print the public keys to register with SMART servers", define_jwks},
    {"man-page", "Print the manual page, as roff", define_man_page},
    {"completion", "Print the script that completes commands and flags in bash", define_completion},
});

void refuse_unknown_command(std::string_view word) {
  std::vector<std::string_view> names(commands.size());
  std::ranges::transform(commands, names.begin(), &Command::name);
  if (!word.starts_with('-') && std::ranges::find(names, word) == names.end()) {
    throw Error(ErrorKind::usage, "unknown command " + quote(word) + suggest(word, names));
  }
}

int parse_and_run(int argc, const char* const* argv) {
  CLI::App app("Charts what an ICU ventilator really delivered, over HL7 v2 and FHIR.", "ventgate");
  app.set_version_flag("--version", "ventgate " VENTGATE_VERSION);
  app.require_subcommand(1);
  std::map<const CLI::App*, Action> actions;
  for (const Command& command : commands) {
    CLI::App* subcommand = app.add_subcommand(command.name, command.summary);
    actions[subcommand] = command.define(*subcommand);
  }
  if (argc < 2) {
    throw Error(ErrorKind::usage, app.help());
  }
  refuse_unknown_command(argv[1]);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& stop) {
    return app.exit(stop) == 0 ? 0 : exit_status(ErrorKind::usage);
  }
  return actions.at(app.get_subcommands().front())();
}

}  // namespace

int run_command_line(int argc, const char* const* argv) {
  prepare_nats_library();
  try {
    return parse_and_run(argc, argv);
  } catch (const Error& error) {
    fmt::print(stderr, "{}\n", error.what());
    return exit_status(error.kind());
  } catch (const std::exception& error) {
    fmt::print(stderr, "ventgate failed: {}\n", error.what());
    return 1;
  }
}

}  // namespace ventgate::gateway
