#include "ventgate/gateway/app/check/check.hpp"

#include <memory>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/check/connections.hpp"
#include "ventgate/gateway/app/check/schemas.hpp"
#include "ventgate/gateway/app/commands/commands.hpp"
#include "ventgate/gateway/platform/base/clock.hpp"
#include "ventgate/gateway/platform/base/installation.hpp"
#include "ventgate/gateway/platform/output/listing.hpp"
#include "ventgate/gateway/platform/output/standard_output.hpp"
#include "ventgate/mapping/table/export.hpp"

namespace ventgate::gateway {
namespace {

int print_trials(const std::vector<ConnectionTrial>& trials) {
  for (const ConnectionTrial& trial : trials) {
    write_standard_output(
        fmt::format("{}: {}: {}\n", printable(trial.subject), trial.worked ? "ok" : "FAILED", trial.text));
  }
  return std::ranges::all_of(trials, &ConnectionTrial::worked) ? 0 : 1;
}

int check_file(const std::string& file, bool connect) {
  if (const auto collector = check_collector(file, host_clock().wall)) {
    write_standard_output(
        fmt::format("{}: no faults; a collector with {}\n", file, counted(std::ssize(collector->beds), "bed")));
    return connect ? print_trials(try_connections(*collector)) : 0;
  }
  const Findings findings = check_configuration(file, shipped_profiles_folder(), host_clock().wall);
  for (const std::string& warning : findings.warnings) {
    fmt::print(stderr, "warning: {}\n", warning);
  }
  if (!findings.faults.empty()) {
    throw Error(ErrorKind::configuration, fmt::format("{}", fmt::join(findings.faults, "\n")));
  }
  const Config& config = findings.config;
  write_standard_output(fmt::format("{}: no faults; {}, {}\n", file, counted(std::ssize(config.beds), "bed"),
                                    counted(std::ssize(config.destinations), "destination")));
  return connect ? print_trials(try_connections(config)) : 0;
}

}  // namespace

Action define_check(CLI::App& command) {
  auto file = std::make_shared<std::string>();
  auto connect = std::make_shared<bool>();
  command.add_option("CONFIG", *file, "The configuration file of a gateway or a collector")->required();
  command.add_flag("--connect", *connect, "Also try each connection; nothing is charted");
  return [file, connect] { return check_file(*file, *connect); };
}

Action define_export_rows(CLI::App& command) {
  auto profile = std::make_shared<std::string>();
  command.add_option("PROFILE", *profile, "A shipped profile, or a path")->required();
  return [profile] {
    write_standard_output(mapping::export_rows(mapping::load_profile(*profile, shipped_profiles_folder())));
    return 0;
  };
}

Action define_schema(CLI::App& command) {
  auto kind = std::make_shared<std::string>();
  static const std::map<std::string, decltype(&write_profile_schema)> writers{
      {"collector", write_collector_schema},
      {"configuration", write_configuration_schema},
      {"profile", write_profile_schema}};
  command.add_option("KIND", *kind, "Of which file")->required()->check(CLI::IsMember(writers));
  return [kind] {
    mapping::Faults undescribed;
    write_standard_output(writers.at(*kind)(shipped_profiles_folder(), undescribed));
    for (const std::string& fault : undescribed.all()) {
      fmt::print(stderr, "warning: {}\n", fault);
    }
    return 0;
  };
}

}  // namespace ventgate::gateway
