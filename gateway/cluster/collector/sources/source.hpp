#pragma once

#include <memory>
#include <optional>
#include <string>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/capture/journal/journal.hpp"
#include "ventgate/gateway/capture/live/port_openers.hpp"
#include "ventgate/gateway/capture/source_state.hpp"
#include "ventgate/gateway/cluster/collector/spool/spool.hpp"
#include "ventgate/gateway/records/config/collector_config.hpp"

namespace ventgate::gateway {

// Fills a spool. The spool has an open epoch once its source exists.
class BedsideSource {
 public:
  virtual ~BedsideSource() = default;

  // True if there is more to do at once. It does not throw.
  virtual bool work(Now now) = 0;

  // As `ventgate status` shows it.
  [[nodiscard]] virtual SourceState state() const = 0;
  [[nodiscard]] virtual std::string trouble() const = 0;
  [[nodiscard]] virtual std::optional<Instant> newest() const = 0;
  // What ended a recording early.
  [[nodiscard]] virtual std::optional<Error> failure() const { return std::nullopt; }
};

// What every source works with. All of it must outlive the source.
struct SourceContext {
  const CollectorConfig& config;
  const std::string& bed;
  Spool& spool;
  Background background;
  std::shared_ptr<SyncGroup> syncs;
  Clock clock;
};

// Both throw if the spool or the recording cannot be used.
std::unique_ptr<BedsideSource> make_live_source(const SourceContext& context, const LiveSettings& settings,
                                                PortOpeners ports);
std::unique_ptr<BedsideSource> make_replay_source(const SourceContext& context, const ReplaySettings& settings);

}  // namespace ventgate::gateway
