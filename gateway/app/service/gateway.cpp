#include "ventgate/gateway/app/service/gateway.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "ventgate/gateway/charting/beds/live_bed.hpp"
#include "ventgate/gateway/charting/beds/replay_bed.hpp"
#include "ventgate/gateway/cluster/hub/hub.hpp"
#include "ventgate/gateway/cluster/hub/hub_bed.hpp"
#include "ventgate/gateway/records/breaths/breath_log.hpp"
#include "ventgate/gateway/records/patients/adt_recorder.hpp"
#include "ventgate/gateway/records/status/reports.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

constexpr Duration backfill_turn = 10ms;
constexpr Duration beds_turn = 20ms;
constexpr std::size_t most_windows = 200;  // for one transaction

void record_destinations(const Config& config, Database& database) {
  Transaction transaction(database, Transaction::Mode::write);
  unregister_destinations(transaction);
  for (const DestinationConfig& destination : config.destinations) {
    register_destination(transaction, destination.id, destination.profile.format);
  }
  replace_hub_reports(transaction, {});
  transaction.commit();
}

}  // namespace

// It touches no store, so a configuration that fails here has changed nothing.
Gateway::Gateway(const Config& config, Runtime runtime)
    : config_(config),
      runtime_(std::move(runtime)),
      builder_(config, runtime_.database),
      context_{config, runtime_.database, builder_},
      backfill_(context_) {
  demand_descriptors(config);
  if (config.adt) {
    adt_.emplace(
        runtime_.io, *config.adt, config.site, [this](auto events) { record(events); },
        AdtAudit(runtime_.database, runtime_.clock), runtime_.clock);
  }
}

std::unique_ptr<Gateway> Gateway::start(const Config& config, const Runtime& runtime, Instant now) {
  std::unique_ptr<Gateway> gateway(new Gateway(config, runtime));
  record_destinations(config, runtime.database);
  if (runtime.hub != nullptr) {
    runtime.hub->follow(config);
  }
  std::vector<Origin> origins;
  origins.reserve(config.beds.size());
  for (const BedConfig& bed : config.beds) {
    origins.push_back(gateway->beds_.emplace_back(gateway->open_bed(bed, now))->origin());
  }
  record_configuration(config, runtime.database, now);
  runtime.acquisitions.keep_only(config);
  gateway->lookup_.emplace(config, runtime.database, origins, runtime.clock);
  return gateway;
}

std::unique_ptr<Bed> Gateway::open_bed(const BedConfig& bed, Instant now) {
  if (const auto* replay = std::get_if<ReplaySettings>(&bed.source)) {
    return open_replay_bed(context_, bed, *replay, now);
  }
  if (const auto* live = std::get_if<LiveSettings>(&bed.source)) {
    return open_live_bed(context_, bed, runtime_.acquisitions.of(config_, bed.id, *live), now, runtime_.clock);
  }
  return open_hub_bed(context_, bed, *runtime_.hub, now);
}

bool Gateway::work() {
  const Now now = runtime_.clock();
  for (const auto& bed : beds_) {
    bed->poll(now);
  }
  if (resume_at_ > now.steady) {
    return false;
  }
  try {
    if (resume_at_) {
      resume(now);
    }
    const Hub::News news = runtime_.hub != nullptr ? runtime_.hub->read(now) : Hub::News{};
    if (news.to_send) {
      runtime_.wake_senders();
    }
    backfill_.request_changed(beds_);
    const bool more = (!lookup_->delays_charting() && chart()) || news.more_to_read;
    if (runtime_.hub != nullptr) {
      runtime_.hub->write(runtime_.clock());
    }
    reporter_.report(runtime_.database, beds_, trouble_, now);
    return prune_store(now) || more;
  } catch (const Error& error) {
    Condition& trouble = error.kind() == ErrorKind::storage ? store_trouble_ : other_trouble_;
    trouble.report(fmt::format("{}; charting waits, and will go on from its checkpoints", error.what()));
    resume_at_ = now.steady + 2s;
    if (runtime_.hub != nullptr) {
      runtime_.hub->release_all();
    }
    return false;
  }
}

void Gateway::record(std::span<const mapping::PatientEvent> events) {
  if (runtime_.hub != nullptr) {
    runtime_.hub->share(events);
  } else {
    record_events(config_, runtime_.database, events, runtime_.clock().wall);
  }
  runtime_.wake_senders();
}

void Gateway::resume(Now now) {
  for (const auto& bed : beds_) {
    bed->resume(now);
    backfill_.request(*bed);
  }
  idle_beds_ = 0;
  resume_at_.reset();
}

bool Gateway::chart() {
  // Held data has a share of its own, so that neither it nor the beds can keep the other waiting.
  const Duration deadline = runtime_.clock().steady + backfill_turn;
  while (backfill_.work() && runtime_.clock().steady <= deadline && builder_.pending() < most_windows) {
  }
  const bool more = serve_beds(runtime_.clock().steady + beds_turn) || backfill_.busy();
  if (builder_.pending() > 0) {
    builder_.commit(runtime_.clock().wall);
    store_trouble_.clear("the store works again");
    other_trouble_.clear("charting goes on");
    runtime_.wake_senders();
  }
  return more;
}

// Goes round from where the last turn ended, until no bed has more to do.
bool Gateway::serve_beds(Duration deadline) {
  for (Now now = runtime_.clock(); idle_beds_ < beds_.size();) {
    idle_beds_ = beds_[next_bed_]->work(now) ? 0 : idle_beds_ + 1;
    next_bed_ = (next_bed_ + 1) % beds_.size();
    now = runtime_.clock();
    if (idle_beds_ < beds_.size() && (now.steady > deadline || builder_.pending() >= most_windows)) {
      return true;
    }
  }
  idle_beds_ = 0;
  return false;
}

bool Gateway::prune_store(Now now) {
  constexpr int most_pruned = 500;
  if (now.steady < prune_at_) {
    return false;
  }
  bool more = false;
  Transaction transaction(runtime_.database, Transaction::Mode::write_unsynced);
  for (const std::string& destination : all_destinations(transaction)) {
    more = prune(transaction, destination, now.wall - config_.keep_messages, most_pruned) == most_pruned || more;
  }
  const auto streams = mapping::to_vector<StreamId>(beds_, [](const auto& bed) { return bed->origin().stream; });
  forget_other_streams(transaction, streams);
  transaction.commit();
  prune_at_ = now.steady + (more ? 0s : std::min<Duration>(1min, config_.keep_messages));
  return more;
}

bool Gateway::drained() {
  if (resume_at_ || backfill_.busy() || std::ranges::any_of(beds_, &Bed::replaying)) {
    return false;
  }
  Transaction transaction(runtime_.database, Transaction::Mode::read);
  return std::ranges::none_of(config_.destinations,
                              [&](const auto& destination) { return has_waiting(transaction, destination.id); });
}

int Gateway::drained_exit_status() {
  warn_of_held_data(runtime_.database);
  int status = 0;
  for (const auto& bed : beds_) {
    if (const auto failure = bed->failure()) {
      status = std::max(status, exit_status(failure->kind()));
    }
  }
  return status;
}

}  // namespace ventgate::gateway
