#pragma once

#include <filesystem>

#include "ventgate/gateway/records/config/collector_config.hpp"
#include "ventgate/gateway/records/config/config.hpp"
#include "ventgate/mapping/base/setting.hpp"

namespace ventgate::gateway {

// Notes every fault, and gives what it could read. It changes nothing, since the schema is made by calling it.
Config read_config(const mapping::Setting& root, const std::filesystem::path& shipped_profiles,
                   mapping::Faults& faults);
// Throws a configuration Error with a line for every fault in the file and its profiles.
Config load_config(const std::filesystem::path& file, const std::filesystem::path& shipped_profiles);

// Reads nothing else of the file, so that a site can be looked at while its configuration is faulty. A folder is taken
// as the state folder itself.
std::filesystem::path find_state_dir(const std::filesystem::path& file_or_folder);

// Whether a file is meant for `ventgate collect`.
bool is_collector_config(const mapping::Setting& root);
CollectorConfig read_collector_config(const mapping::Setting& root);
// Throws a configuration Error with a line for every fault.
CollectorConfig load_collector_config(const std::filesystem::path& file);

}  // namespace ventgate::gateway
