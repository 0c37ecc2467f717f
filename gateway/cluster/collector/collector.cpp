#include "ventgate/gateway/cluster/collector/collector.hpp"

#include <algorithm>

#include "ventgate/gateway/platform/base/descriptors.hpp"
#include "ventgate/gateway/platform/output/listing.hpp"
#include "ventgate/gateway/records/database/store.hpp"

namespace ventgate::gateway {

Collector::Collector(CollectorConfig config, const Connect& connect, boost::asio::io_context& io,
                     const Background& background, Clock clock)
    : config_(std::move(config)),
      clock_(std::move(clock)),
      lock_(lock_state_folder(config_.state_dir)),
      bus_(connect(config_.nats, clock_)) {
  constexpr std::size_t most_for_a_bed = 4;
  demand_descriptors(config_.beds.size() * most_for_a_bed, counted(std::ssize(config_.beds), "bed"));
  const auto syncs = std::make_shared<SyncGroup>();
  for (const BedsideConfig& bed : config_.beds) {
    Bedside& made = *beds_.emplace_back(std::make_unique<Bedside>(journal_folder(config_.state_dir, bed.id)));
    const SourceContext context{config_, bed.id, made.spool, background, syncs, clock_};
    if (const auto* live = std::get_if<LiveSettings>(&bed.source)) {
      made.source = make_live_source(context, *live, port_openers(io, *live, clock_));
      ports_ += live->poll ? 2 : 1;
    } else {
      made.source = make_replay_source(context, std::get<ReplaySettings>(bed.source));
    }
    made.uplink.emplace(context, *made.source, *bus_);
  }
  log(LogLevel::info, "collector", "running with " + counted(std::ssize(beds_), "bed"));
}

bool Collector::work() {
  bool more = false;
  for (const auto& bed : beds_) {
    const Now now = clock_();
    more = bed->source->work(now) || more;
    bed->uplink->work(now);
  }
  return more;
}

void Collector::reload() { log(LogLevel::warning, "collector", "it reads its configuration only at the start"); }

bool Collector::drained() const {
  return std::ranges::all_of(
      beds_, [](const auto& bed) { return bed->source->state() != SourceState::replaying && bed->uplink->drained(); });
}

int Collector::finish(bool strict) const {
  int status = 0;
  for (const auto& bed : beds_) {
    if (const auto failure = bed->source->failure(); failure && strict) {
      status = std::max(status, exit_status(failure->kind()));
    }
  }
  return status;
}

}  // namespace ventgate::gateway
