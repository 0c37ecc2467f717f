#include "ventgate/gateway/cluster/hub/hub_bed.hpp"

#include "ventgate/gateway/charting/beds/journal_charting.hpp"
#include "ventgate/gateway/cluster/hub/config_precedence.hpp"
#include "ventgate/gateway/cluster/hub/hub.hpp"
#include "ventgate/gateway/records/patients/adt_recorder.hpp"

namespace ventgate::gateway {
namespace {

constexpr std::string_view overruled_notice =
    "this hub's configuration of the bed is not in force, because another hub's may be newer; check its patient, "
    "location and device, and reload";

// A replica may end before the collector's journal does, so its end must close no window.
class OpenEndedReader final : public adapters::Recording {
 public:
  OpenEndedReader(const Journal& journal, Instant from, WaveformSink sink) : reader_(journal, from, std::move(sink)) {}

  bool read_some() override { return reader_.follow(); }
  [[nodiscard]] std::optional<double> progress() const override { return std::nullopt; }

 private:
  JournalReader reader_;
};

class HubBed final : public Bed {
 public:
  HubBed(const ChartingContext& context, const BedConfig& bed, Hub& hub, Instant now)
      : context_(context),
        bed_(bed),
        hub_(hub),
        replica_(hub.replica_of(bed.id)),
        origin_{bed.id},
        charting_(context, origin_, replica_.journal(), std::get<CollectedSettings>(bed.source).polled) {
    Transaction transaction(context.database, Transaction::Mode::write_unsynced);
    origin_.stream = open_shared_stream(transaction, bed.id);
    // Only at a reload does it hold the bed already, and then its file is the latest word.
    configured_ = note_configured(transaction, origin_.stream, bed.placement, hub.holding(bed.id) != 0, now);
    transaction.commit();
  }

  void poll(Now /*now*/) override { just_taken_ = false; }

  void resume(Now /*now*/) override {
    holding_ = 0;
    charting_.stop();
  }

  bool work(Now now) override {
    if (const std::uint64_t holding = hub_.holding(bed_.id); holding != holding_) {
      resume(now);
      if (holding != 0) {
        acquire(now.wall);
        charting_.resume();
      }
      holding_ = holding;
    }
    if (holding_ != 0) {
      reconcile(now.wall);
    }
    // A recording's files are as old as its last time, and not as its date.
    charting_.trim({std::min(now.wall, replica_.newest().value_or(now.wall)), now.steady});
    const bool charts = holding_ != 0 && !just_taken_ && hub_.knows_patients(now);
    const bool more = charts && charting_.follow(now);
    caught_up_ = charts && !more;
    return more;
  }

  [[nodiscard]] std::unique_ptr<adapters::Recording> read_again(Instant from, WaveformSink sink) const override {
    return std::make_unique<OpenEndedReader>(replica_.journal(), from, std::move(sink));
  }

  [[nodiscard]] const Origin& origin() const override { return origin_; }
  [[nodiscard]] bool is_charted_here() const override { return holding_ != 0; }
  [[nodiscard]] std::optional<Error> failure() const override { return std::nullopt; }

  [[nodiscard]] bool replaying() const override {
    const SourceStatus source = hub_.status_of(bed_.id);
    const bool recorded = source.state == SourceState::unheard || source.state == SourceState::replaying ||
                          source.state == SourceState::ended;
    return (recorded && !replica_.has_ended()) || (!caught_up_ && !hub_.is_held_elsewhere(bed_.id));
  }

  [[nodiscard]] SourceStatus status() const override {
    SourceStatus status = hub_.status_of(bed_.id);
    status.trouble = status.trouble.empty() ? charting_.trouble() : status.trouble;
    if (holding_ != 0 && overruled_) {
      status.trouble = overruled_notice;
    }
    return status;
  }

 private:
  void acquire(Instant now) {
    Transaction transaction(context_.database, Transaction::Mode::write_unsynced);
    const StreamId stream = origin_.stream;
    const std::optional<Instant> charted = latest_checkpoint(transaction, stream);
    const ConfigPrecedence precedence = place_taken_bed(transaction, stream, bed_.placement, configured_, now);
    overruled_ = !precedence.in_force;
    if (overruled_) {
      log(LogLevel::error, "bed " + bed_.id, overruled_notice);
    }
    unheard_ = charted.value_or(Instant{}) == Instant{} && !overruled_;
    copy_lacks_ = charted > replica_.newest() ? charted : std::nullopt;
    just_taken_ = true;
    // A new bed starts with all that its collector has.
    start_new_destinations(transaction, context_.config, stream, [](const DestinationConfig&) { return Instant{}; });
    const Instant review_from = std::min(take_deferred_review(transaction, stream), precedence.changed_from);
    review_and_commit(transaction, context_.config, stream, review_from, now);
  }

  // Does what had to wait for the collector.
  void reconcile(Instant now) {
    const SourceState state = unheard_ ? hub_.status_of(bed_.id).state : SourceState::unheard;
    const bool is_recording =
        state == SourceState::replaying || state == SourceState::ended || (unheard_ && replica_.has_ended());
    const bool filled =
        copy_lacks_ && (replica_.has_ended() || replica_.newest() > *copy_lacks_ + std::chrono::minutes{1});
    if (is_recording || filled) {
      Transaction transaction(context_.database, Transaction::Mode::write_unsynced);
      if (is_recording) {
        // As on one machine, the configuration speaks of a whole recording.
        place_whole_stream(transaction, origin_.stream, bed_.placement);
      }
      review_and_commit(transaction, context_.config, origin_.stream, Instant::min(), now);
      copy_lacks_.reset();
    }
    unheard_ = unheard_ && !is_recording && state == SourceState::unheard;
  }

  ChartingContext context_;
  const BedConfig& bed_;
  Hub& hub_;
  JournalReplica& replica_;
  Origin origin_;
  JournalCharting charting_;
  Configured configured_;
  std::optional<Instant> copy_lacks_;  // what was charted or held until then, and comes from the collector again
  bool unheard_ = false;               // nothing is charted yet, and it is not known whether its source is live
  bool overruled_ = false;
  bool just_taken_ = false;  // the patients' details are looked up first
  std::uint64_t holding_ = 0;
  bool caught_up_ = false;
};

}  // namespace

std::unique_ptr<Bed> make_hub_bed(const ChartingContext& context, const BedConfig& bed, Hub& hub, Instant now) {
  return std::make_unique<HubBed>(context, bed, hub, now);
}

}  // namespace ventgate::gateway
