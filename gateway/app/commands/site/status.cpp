#include "ventgate/gateway/console/operation/status.hpp"

#include <memory>

#include <CLI/CLI.hpp>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/commands/commands.hpp"
#include "ventgate/gateway/app/config/load_config.hpp"
#include "ventgate/gateway/platform/base/clock.hpp"
#include "ventgate/gateway/platform/output/standard_output.hpp"

namespace ventgate::gateway {

Action define_status(CLI::App& command) {
  struct Flags {
    std::string config;
    std::string format = "text";
    std::string longest_wait = format_duration(usual_longest_wait);
    bool no_patients = false;
  };
  auto flags = std::make_shared<Flags>();
  command.add_option("CONFIG", flags->config, "The configuration file, or its state folder")->required();
  command.add_option("--format", flags->format, "text (the default) or json")->check(CLI::IsMember({"text", "json"}));
  command.add_option("--longest-wait", flags->longest_wait,
                     "How long a message may wait unremarked; the default is " + flags->longest_wait);
  command.add_flag("--no-patients", flags->no_patients, "Hide patients' identifiers, as for a monitoring system");
  command.footer("The exit status is 0 if all is well, and 1 if something needs attention.");
  return [flags] {
    const auto longest_wait = parse_duration(flags->longest_wait);
    if (!longest_wait) {
      throw Error(ErrorKind::usage,
                  "--longest-wait: " + quote(flags->longest_wait) + " is not a duration, such as 90s");
    }
    Store store(find_state_dir(flags->config), Store::Role::observer);
    SiteStatus status = read_status(store, host_clock().wall);
    for (BedStatus& bed : status.beds) {
      if (flags->no_patients && bed.patient) {
        bed.patient->id = "(hidden)";
      }
    }
    const std::vector<std::string> attention = needs_attention(status, *longest_wait);
    write_standard_output(flags->format == "json" ? status_json(status, attention) : status_text(status, attention));
    return attention.empty() ? 0 : 1;
  };
}

}  // namespace ventgate::gateway
