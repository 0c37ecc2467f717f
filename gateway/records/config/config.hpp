#pragma once

#include <chrono>
#include <filesystem>
#include <string>
#include <variant>
#include <vector>

#include "ventgate/core/engine/settings.hpp"
#include "ventgate/gateway/capture/journal/settings.hpp"
#include "ventgate/gateway/capture/live/settings.hpp"
#include "ventgate/gateway/capture/replay/settings.hpp"
#include "ventgate/gateway/platform/base/backoff.hpp"
#include "ventgate/gateway/platform/nats/settings.hpp"
#include "ventgate/gateway/records/config/adt_settings.hpp"
#include "ventgate/gateway/records/config/audit_settings.hpp"
#include "ventgate/gateway/records/config/console_settings.hpp"
#include "ventgate/gateway/records/config/fhir_settings.hpp"
#include "ventgate/gateway/records/config/mllp_settings.hpp"
#include "ventgate/gateway/records/streams/streams.hpp"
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
  std::variant<MllpSettings, FhirSettings> transport;
  mapping::Profile profile;
  mapping::Receiver receiver;
  Duration window{};
  RetrySettings retry;
  std::filesystem::path profile_file;
};

enum class CorrectionPolicy {
  automatic,
  approve,  // a message that a receiver may have is disputed, and waits for a person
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

  // Returns the destinations' distinct window lengths, shortest first.
  [[nodiscard]] std::vector<Duration> window_lengths() const;
};

}  // namespace ventgate::gateway
