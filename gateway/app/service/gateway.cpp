#include "ventgate/gateway/app/service/gateway.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "ventgate/core/base/overloaded.hpp"
#include "ventgate/gateway/charting/beds/live_bed.hpp"
#include "ventgate/gateway/charting/beds/replay_bed.hpp"
#include "ventgate/gateway/cluster/hub/hub.hpp"
#include "ventgate/gateway/cluster/hub/hub_bed.hpp"
#include "ventgate/gateway/ehr/fhir/fhir_transport.hpp"
#include "ventgate/gateway/ehr/mllp/mllp_transport.hpp"
#include "ventgate/gateway/platform/output/listing.hpp"
#include "ventgate/gateway/records/breaths/breath_log.hpp"
#include "ventgate/gateway/records/patients/adt_recorder.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

constexpr Duration backfill_turn = 10ms;
constexpr Duration beds_turn = 20ms;
constexpr std::size_t most_windows = 200;  // for one transaction

std::unique_ptr<Transport> make_transport(const DestinationConfig& destination) {
  return std::visit(Overloaded{[](const MllpSettings& settings) { return make_mllp_transport(settings); },
                               [](const FhirSettings& settings) { return make_fhir_transport(settings); }},
                    destination.transport);
}

}  // namespace

Gateway::Gateway(const Config& config, const Runtime& runtime, Now now)
    : config_(config),
      clock_(runtime.clock),
      store_(runtime.store),
      hub_(runtime.hub),
      builder_(config, store_.database()),
      context_{config, store_.database(), builder_},
      backfill_(context_) {
  // What may fail comes before the history is touched.
  demand_descriptors(config);
  if (config.adt) {
    adt_.emplace(
        runtime.io, *config.adt, config.site, [this](auto events) { record(events); },
        AdtAudit(store_.database(), clock_), clock_);
  }
  Transaction transaction(store_.database(), Transaction::Mode::write);
  unregister_destinations(transaction);
  for (const DestinationConfig& destination : config.destinations) {
    register_destination(transaction, destination.id, destination.profile.format);
  }
  transaction.run("DELETE FROM hub_reports");
  transaction.commit();
  LeaseCheck has_lease;
  if (hub_ != nullptr) {
    hub_->follow(config);
    has_lease = [hub = hub_] { return hub->may_send(); };
  }
  for (const BedConfig& bed : config.beds) {
    beds_.push_back(make_bed(bed, runtime.acquisitions, now));
  }
  // Before anything is sent, since it may take waiting messages back.
  record_configuration(config, store_.database(), now.wall);
  runtime.acquisitions.keep_only(config);
  for (const DestinationConfig& destination : config.destinations) {
    senders_.push_back(std::make_unique<SenderThread>(destination.id, destination.retry, store_.database(),
                                                      make_transport(destination), clock_, has_lease));
  }
  std::vector<Origin> origins(beds_.size());
  std::ranges::transform(beds_, origins.begin(), [](const auto& bed) { return bed->origin(); });
  lookup_.emplace(config, store_.database(), origins, clock_);
}

Gateway::~Gateway() = default;

std::unique_ptr<Bed> Gateway::make_bed(const BedConfig& bed, Acquisitions& acquisitions, Now now) {
  return std::visit(
      Overloaded{[&](const ReplaySettings& replay) { return make_replay_bed(context_, bed, replay, now); },
                 [&](const LiveSettings& live) {
                   return make_live_bed(context_, bed, acquisitions.of(config_, bed.id, live), now.wall, clock_);
                 },
                 [&](const CollectedSettings&) { return make_hub_bed(context_, bed, *hub_, now.wall); }},
      bed.source);
}

bool Gateway::work() {
  const Now now = clock_();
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
    bool more = hub_ != nullptr && hear_hub(now);
    backfill_.request_changed(beds_);
    more = (!lookup_->delays_charting() && chart()) || more;
    if (hub_ != nullptr) {
      hub_->write(clock_());
    }
    reporter_.report(store_.database(), beds_, trouble_, now);
    return tidy(now) || more;
  } catch (const Error& error) {
    store_trouble_.report(fmt::format("{}; charting waits, and will go on from its checkpoints", error.what()));
    resume_at_ = now.steady + 2s;
    if (hub_ != nullptr) {
      hub_->release_all();
    }
    return false;
  }
}

bool Gateway::hear_hub(Now now) {
  const Hub::News news = hub_->read(now);
  if (news.to_send) {
    wake_senders();
  }
  return news.more_to_read;
}

void Gateway::record(std::span<const mapping::PatientEvent> events) {
  if (hub_ != nullptr) {
    hub_->share(events);
  } else {
    record_events(config_, store_.database(), events, clock_().wall);
  }
  wake_senders();
}

void Gateway::wake_senders() {
  for (const auto& sender : senders_) {
    sender->wake();
  }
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
  const Duration deadline = clock_().steady + backfill_turn;
  while (backfill_.work() && clock_().steady <= deadline && builder_.pending() < most_windows) {
  }
  const bool more = serve_beds(clock_().steady + beds_turn) || backfill_.busy();
  if (builder_.pending() > 0) {
    builder_.commit(clock_().wall);
    store_trouble_.clear("the store works again");
    wake_senders();
  }
  return more;
}

// Goes round from where the last turn ended, until no bed has more to do.
bool Gateway::serve_beds(Duration deadline) {
  for (Now now = clock_(); idle_beds_ < beds_.size();) {
    idle_beds_ = beds_[next_bed_]->work(now) ? 0 : idle_beds_ + 1;
    next_bed_ = (next_bed_ + 1) % beds_.size();
    now = clock_();
    if (idle_beds_ < beds_.size() && (now.steady > deadline || builder_.pending() >= most_windows)) {
      return true;
    }
  }
  idle_beds_ = 0;
  return false;
}

bool Gateway::tidy(Now now) {
  constexpr int most_pruned = 500;
  if (now.steady < tidy_at_) {
    return false;
  }
  bool more = false;
  Transaction transaction(store_.database(), Transaction::Mode::write_unsynced);
  for (const std::string& destination : all_destinations(transaction)) {
    more = prune(transaction, destination, now.wall - config_.keep_messages, most_pruned) == most_pruned || more;
  }
  std::vector<StreamId> streams(beds_.size());
  std::ranges::transform(beds_, streams.begin(), [](const auto& bed) { return bed->origin().stream; });
  forget_other_streams(transaction, streams);
  transaction.commit();
  tidy_at_ = now.steady + (more ? 0s : std::min<Duration>(1min, config_.keep_messages));
  return more;
}

bool Gateway::drained() {
  if (resume_at_ || backfill_.busy() || std::ranges::any_of(beds_, &Bed::replaying)) {
    return false;
  }
  Transaction transaction(store_.database(), Transaction::Mode::read);
  return std::ranges::none_of(config_.destinations,
                              [&](const auto& destination) { return has_waiting(transaction, destination.id); });
}

int Gateway::finish(bool strict) {
  const auto deadline = std::chrono::steady_clock::now() + 1s;
  for (const auto& sender : senders_) {
    sender->ask_to_stop();
  }
  int status = 0;
  for (std::size_t i = 0; i < senders_.size(); ++i) {
    senders_[i]->stop_by(deadline);
    const Sender& sender = senders_[i]->sender();
    log(LogLevel::info, "destination " + config_.destinations[i].id,
        fmt::format("{} delivered, {} set aside", counted(static_cast<std::int64_t>(sender.delivered()), "message"),
                    sender.set_aside()));
    status = strict && sender.set_aside() > 0 ? 1 : status;
  }
  if (strict) {
    warn_of_held_data(store_.database());
  }
  for (const auto& bed : beds_) {
    if (const auto failure = bed->failure(); failure && strict) {
      status = std::max(status, exit_status(failure->kind()));
    }
  }
  return status;
}

}  // namespace ventgate::gateway
