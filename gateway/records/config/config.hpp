#pragma once

#include <chrono>
#include <filesystem>
#include <string>
#include <variant>
#include <vector>

#include "ventgate/core/engine/settings.hpp"
#include "ventgate/gateway/adt/settings.hpp"
#include "ventgate/gateway/audit/settings.hpp"
#include "ventgate/gateway/base/backoff.hpp"
#include "ventgate/gateway/console/settings.hpp"
#include "ventgate/gateway/delivery/mllp_link.hpp"
#include "ventgate/gateway/fhir/fhir_link.hpp"
#include "ventgate/gateway/live/settings.hpp"
#include "ventgate/gateway/nats/settings.hpp"
#include "ventgate/gateway/patients/corrections.hpp"
#include "ventgate/gateway/replay/settings.hpp"
#include "ventgate/gateway/store/streams.hpp"
#include "ventgate/mapping/profile/profile.hpp"

// examples/site.yaml explains each setting.
namespace ventgate::gateway {

using SourceSettings = std::variant<ReplaySettings, LiveSettings, CollectedSettings>;

struct BedConfig {
  std::string id;
  Placement placement;
  SourceSettings source;
};

struct DestinationConfig {
  std::string id;
  std::variant<MllpSettings, FhirSettings> link;
  mapping::Profile profile;
  mapping::Receiver receiver;
  Duration window{};
  RetrySettings retry;
  std::filesystem::path profile_file;
};

struct Config {
  std::filesystem::path state_dir;
  mapping::Site site;
  EngineSettings engine;
  Duration window = std::chrono::seconds{60};  // of a destination whose profile has no interval
  Duration keep_messages = std::chrono::days{7};
  JournalSettings journal;
  std::vector<BedConfig> beds;
  std::vector<DestinationConfig> destinations;
  std::optional<AdtSettings> adt;
  std::optional<AuditSettings> audit;
  CorrectionPolicy corrections = CorrectionPolicy::automatic;
  std::optional<ConsoleSettings> console;
  std::optional<HubSettings> hub;

  // Each once, shortest first.
  [[nodiscard]] std::vector<Duration> window_lengths() const;
};

// Notes every fault, and gives what it could read. It changes nothing, since the schema is made by calling it.
Config read_config(const mapping::Setting& root, const std::filesystem::path& shipped_profiles,
                   mapping::Faults& faults);
// Throws a configuration Error with a line for every fault in the file and its profiles.
Config load_config(const std::filesystem::path& file, const std::filesystem::path& shipped_profiles);

// Reads nothing else of the file, so that a site can be looked at while its configuration is faulty. A folder is taken
// as the state folder itself.
std::filesystem::path find_state_dir(const std::filesystem::path& file_or_folder);

}  // namespace ventgate::gateway
