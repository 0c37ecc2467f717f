#include <memory>

#include <CLI/CLI.hpp>

#include "ventgate/gateway/app/commands/commands.hpp"
#include "ventgate/gateway/app/service/service.hpp"

namespace ventgate::gateway {

Action define_run(CLI::App& command) {
  auto config = std::make_shared<std::string>();
  auto until_drained = std::make_shared<bool>();
  command.add_option("CONFIG", *config, "The configuration file")->required();
  command.add_flag("--until-drained", *until_drained, "Exit once replays have ended and all is delivered");
  return [config, until_drained] { return run_service(*config, *until_drained); };
}

Action define_collect(CLI::App& command) {
  auto config = std::make_shared<std::string>();
  auto until_drained = std::make_shared<bool>();
  command.add_option("CONFIG", *config, "The collector's configuration file")->required();
  command.add_flag("--until-drained", *until_drained,
                   "Exit once replays have ended and a hub has all that was recorded");
  return [config, until_drained] { return run_collector(*config, *until_drained); };
}

}  // namespace ventgate::gateway
