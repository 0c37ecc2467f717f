#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "ventgate/gateway/records/config/collector_config.hpp"
#include "ventgate/gateway/records/config/config.hpp"

namespace ventgate::gateway {

// Each fault and warning is one line that starts with its file and line.
struct Findings {
  Config config;  // of no use if there is a fault
  std::vector<std::string> faults;
  std::vector<std::string> warnings;
};

// All that load_config finds, and what shows only on opening the recordings. It stores and connects to nothing.
Findings check_configuration(const std::filesystem::path& file, const std::filesystem::path& shipped_profiles,
                             Instant now);

// Nothing if the file is not a collector's. Throws a configuration Error with a line for every fault.
std::optional<CollectorConfig> check_collector(const std::filesystem::path& file, Instant now);

}  // namespace ventgate::gateway
