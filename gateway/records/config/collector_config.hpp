#pragma once

#include <filesystem>
#include <string>
#include <variant>
#include <vector>

#include "ventgate/gateway/capture/journal/settings.hpp"
#include "ventgate/gateway/capture/live/settings.hpp"
#include "ventgate/gateway/capture/replay/settings.hpp"
#include "ventgate/gateway/platform/nats/settings.hpp"
#include "ventgate/mapping/base/time_zone.hpp"

// examples/collector.yaml explains each setting.
namespace ventgate::gateway {

struct BedsideConfig {
  std::string id;
  std::variant<ReplaySettings, LiveSettings> source;
};

struct CollectorConfig {
  std::filesystem::path state_dir;
  mapping::TimeZone zone;  // of recordings
  JournalSettings journal;
  NatsSettings nats;
  Duration publish_every = std::chrono::seconds{2};
  Duration clock_limit = std::chrono::seconds{5};  // more than a day's drift of a quartz clock
  std::vector<BedsideConfig> beds;
};

}  // namespace ventgate::gateway
