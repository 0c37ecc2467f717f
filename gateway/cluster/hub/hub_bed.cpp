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

 private:
  JournalReader reader_;
};

// A tenure lasts from taking the bed's lease to losing it, and goes through these stages:
//
//   (no tenure) -> acquired -> catching_up <-> caught_up -> (no tenure)
struct Tenure {
  enum class Stage {
    acquired,     // waits one turn of the loop, so that the patients' details are looked up before any is charted
    catching_up,  // the replica has more to chart, or the hub is behind on who is in which bed
    caught_up,
  };
  // What has become of the patient, location and device in this hub's configuration.
  enum class Placed {
    in_force,
    awaiting_source,  // in force from when it was read; it covers all the data if the source proves to be a recording
    overruled,        // another hub's may be newer
  };

  std::uint64_t number = 0;  // from Hub::tenure
  Placed placed = Placed::in_force;
  // The last holder charted or held data until then, which the replica lacks and the collector will send again.
  std::optional<Instant> replica_lacks_until;
  Stage stage = Stage::acquired;
};

class HubBed final : public Bed {
 public:
  HubBed(const ChartingContext& context, const BedConfig& bed, Hub& hub, JournalReplica& replica, StreamId stream,
         Configured configured)
      : context_(context),
        bed_(bed),
        hub_(hub),
        replica_(replica),
        origin_{bed.id, stream},
        configured_(configured),
        charting_(context, origin_, replica_.journal(), std::get<CollectedSettings>(bed.source).polled) {}

  void poll(Now /*now*/) override {
    if (is_at(Tenure::Stage::acquired)) {
      tenure_->stage = Tenure::Stage::catching_up;
    }
  }

  void resume(Now /*now*/) override {
    tenure_.reset();
    charting_.stop();
  }

  bool work(Now now) override {
    if (const std::uint64_t number = hub_.tenure(bed_.id); number != (tenure_ ? tenure_->number : 0)) {
      resume(now);
      if (number != 0) {
        tenure_ = acquire(number, now.wall);
        charting_.resume();
      }
    }
    if (tenure_) {
      settle_placement(*tenure_, now.wall);
      review_refilled_replica(*tenure_, now.wall);
    }
    // A recording's files are as old as its last time, and not as its date.
    charting_.trim({std::min(now.wall, replica_.newest().value_or(now.wall)), now.steady});
    if (!tenure_ || is_at(Tenure::Stage::acquired)) {
      return false;
    }
    const bool may_chart = hub_.knows_patients(now);
    const bool more = may_chart && charting_.follow(now);
    tenure_->stage = may_chart && !more ? Tenure::Stage::caught_up : Tenure::Stage::catching_up;
    return more;
  }

  [[nodiscard]] std::unique_ptr<adapters::Recording> read_again(Instant from, WaveformSink sink) const override {
    return std::make_unique<OpenEndedReader>(replica_.journal(), from, std::move(sink));
  }

  [[nodiscard]] const Origin& origin() const override { return origin_; }
  [[nodiscard]] bool is_charted_here() const override { return tenure_.has_value(); }

  [[nodiscard]] bool replaying() const override {
    const SourceState source = hub_.status_of(bed_.id).state;
    const bool may_be_recording = source == SourceState::unheard || is_recording(source);
    return (may_be_recording && !replica_.has_ended()) ||
           (!is_at(Tenure::Stage::caught_up) && !hub_.is_held_elsewhere(bed_.id));
  }

  [[nodiscard]] SourceStatus status() const override {
    SourceStatus status = hub_.status_of(bed_.id);
    if (tenure_ && tenure_->placed == Tenure::Placed::overruled) {
      status.trouble = overruled_notice;
    } else if (status.trouble.empty()) {
      status.trouble = charting_.trouble();
    }
    return status;
  }

 private:
  static bool is_recording(SourceState state) { return state == SourceState::replaying || state == SourceState::ended; }
  [[nodiscard]] bool is_at(Tenure::Stage stage) const { return tenure_ && tenure_->stage == stage; }

  Tenure acquire(std::uint64_t number, Instant now) {
    Transaction transaction(context_.database, Transaction::Mode::write_unsynced);
    const StreamId stream = origin_.stream;
    const std::optional<Instant> charted = latest_checkpoint(transaction, stream);
    const ConfigPrecedence precedence = place_taken_bed(transaction, stream, bed_.placement, configured_, now);
    Tenure tenure{.number = number, .replica_lacks_until = charted > replica_.newest() ? charted : std::nullopt};
    if (!precedence.in_force) {
      tenure.placed = Tenure::Placed::overruled;
      log(LogLevel::error, "bed " + bed_.id, overruled_notice);
    } else if (charted.value_or(Instant{}) == Instant{}) {
      tenure.placed = Tenure::Placed::awaiting_source;
    }
    // A new bed starts with all that its collector has.
    start_new_destinations(transaction, context_.config, stream, [](const DestinationConfig&) { return Instant{}; });
    const Instant review_from = std::min(take_deferred_review(transaction, stream), precedence.changed_from);
    review_and_commit(transaction, context_.config, stream, review_from, now);
    return tenure;
  }

  // As on one machine, the configuration speaks of the whole of a recording. Only the collector knows if it has one.
  void settle_placement(Tenure& tenure, Instant now) {
    if (tenure.placed != Tenure::Placed::awaiting_source) {
      return;
    }
    const SourceState source = hub_.status_of(bed_.id).state;
    if (is_recording(source) || replica_.has_ended()) {
      Transaction transaction(context_.database, Transaction::Mode::write_unsynced);
      place_whole_stream(transaction, origin_.stream, bed_.placement);
      review_and_commit(transaction, context_.config, origin_.stream, Instant::min(), now);
      tenure.placed = Tenure::Placed::in_force;
    } else if (source != SourceState::unheard) {
      tenure.placed = Tenure::Placed::in_force;
    }
  }

  // Held data could not be charted while the replica lacked it. The review has the backfill try again.
  void review_refilled_replica(Tenure& tenure, Instant now) {
    const std::optional<Instant> until = tenure.replica_lacks_until;
    if (until && (replica_.has_ended() || replica_.newest() > *until + std::chrono::minutes{1})) {
      Transaction transaction(context_.database, Transaction::Mode::write_unsynced);
      review_and_commit(transaction, context_.config, origin_.stream, Instant::min(), now);
      tenure.replica_lacks_until.reset();
    }
  }

  ChartingContext context_;
  const BedConfig& bed_;
  Hub& hub_;
  JournalReplica& replica_;
  Origin origin_;
  Configured configured_;
  JournalCharting charting_;
  std::optional<Tenure> tenure_;
};

}  // namespace

std::unique_ptr<Bed> open_hub_bed(const ChartingContext& context, const BedConfig& bed, Hub& hub, Instant now) {
  // A replica that cannot be opened must fail the start before the store has changed.
  JournalReplica& replica = hub.replica_of(bed.id);
  Transaction transaction(context.database, Transaction::Mode::write_unsynced);
  const StreamId stream = open_shared_stream(transaction, bed.id);
  // Only at a reload does the hub hold the bed already, and then its configuration is the newest.
  const Configured configured = note_configured(transaction, stream, bed.placement, hub.tenure(bed.id) != 0, now);
  transaction.commit();
  return std::make_unique<HubBed>(context, bed, hub, replica, stream, configured);
}

}  // namespace ventgate::gateway
