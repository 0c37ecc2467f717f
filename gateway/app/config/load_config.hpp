#pragma once

#include <filesystem>

#include "ventgate/gateway/records/config/collector_config.hpp"
#include "ventgate/gateway/records/config/config.hpp"
#include "ventgate/mapping/base/setting.hpp"

namespace ventgate::gateway {

// Notes every fault, and returns what it could read. It must have no side effect: the schema is made by calling it.
Config read_config(const mapping::Setting& root, const std::filesystem::path& shipped_profiles,
                   mapping::Faults& faults);
// Throws a configuration Error with a line for every fault in the file and its profiles.
Config load_config(const std::filesystem::path& file, const std::filesystem::path& shipped_profiles);

// Reads only `state_dir`, so that `status` and `queue` work while the rest of the file is faulty. A folder is taken as
// the state folder itself.
std::filesystem::path find_state_dir(const std::filesystem::path& file_or_folder);

// Whether a file is meant for `ventgate collect`.
bool is_collector_config(const mapping::Setting& root);
CollectorConfig read_collector_config(const mapping::Setting& root);
// Throws a configuration Error with a line for every fault.
CollectorConfig load_collector_config(const std::filesystem::path& file);

}  // namespace ventgate::gateway
