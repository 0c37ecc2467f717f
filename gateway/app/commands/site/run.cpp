#include <memory>

#include <CLI/CLI.hpp>

#include "ventgate/gateway/app/commands/commands.hpp"
#include "ventgate/gateway/app/service/service.hpp"

namespace ventgate::gateway {

Action define_run(CLI::App& command) {
  struct Flags {
    std::string config;
    bool until_drained = false;
  };
  auto flags = std::make_shared<Flags>();
  command.add_option("CONFIG", flags->config, "The configuration file")->required();
  command.add_flag("--until-drained", flags->until_drained, "Exit once replays have ended and all is delivered");
  return [flags] { return run_service(flags->config, flags->until_drained); };
}

}  // namespace ventgate::gateway
