#pragma once

#include <filesystem>

namespace ventgate::gateway {

// Runs the gateway until SIGTERM or SIGINT, or with `until_drained` until nothing is left to do. SIGHUP reloads
// the configuration. Returns the exit status.
int run_service(const std::filesystem::path& config_file, bool until_drained);
// Runs a collector in the same way, but it does not reload.
int run_collector(const std::filesystem::path& config_file, bool until_drained);

}  // namespace ventgate::gateway
