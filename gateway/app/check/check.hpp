#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "ventgate/gateway/records/config/collector_config.hpp"
#include "ventgate/gateway/records/config/config.hpp"

namespace ventgate::gateway {

// Each fault and warning is one line that starts with its file and line.
struct Findings {
  Config config;  // incomplete if there is a fault
  std::vector<std::string> faults;
  std::vector<std::string> warnings;
};

// Finds load_config's faults, and those that show only when a recording is opened. It stores and connects to nothing.
Findings check_configuration(const std::filesystem::path& file, const std::filesystem::path& shipped_profiles,
                             Instant now);

// Returns nothing if the file is not a collector's. Throws a configuration Error with a line for every fault.
std::optional<CollectorConfig> check_collector(const std::filesystem::path& file, Instant now);

}  // namespace ventgate::gateway
