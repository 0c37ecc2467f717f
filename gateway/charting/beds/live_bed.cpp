#include "ventgate/gateway/charting/beds/live_bed.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "ventgate/gateway/charting/beds/journal_charting.hpp"

namespace ventgate::gateway {
namespace {

constexpr std::array<std::string_view, std::variant_size_v<Endpoint>> source_names{"serial", "tcp", "simulator"};
// A serial server may gather a second of samples before it sends them.
constexpr Duration longest_read_pause = std::chrono::milliseconds{1500};

class LiveBed final : public Bed {
 public:
  LiveBed(const ChartingContext& context, Origin origin, Acquisition& acquisition)
      : origin_(std::move(origin)),
        source_(source_names.at(acquisition.settings.endpoint.index())),
        pause_before_verdict_(
            std::clamp(context.config.window_lengths().front(), longest_read_pause, adapters::longest_whole_breath)),
        journal_(acquisition.journal),
        capture_(*acquisition.capture),
        charting_(context, origin_, journal_, acquisition.settings.poll.has_value()) {}

  void poll(Now now) override { capture_.poll(now); }

  void resume(Now /*now*/) override { charting_.resume(); }

  bool work(Now now) override {
    // A stream that has no breath for this long still gets a time, so that its files turn over.
    constexpr Duration longest_unstamped = std::chrono::minutes{10};
    if (charting_.follow(now)) {
      return true;
    }
    if (charting_.has_failed()) {
      return false;
    }
    const bool unstamped = now.wall - capture_.last_stamp() > longest_unstamped;
    if (waits_for_clock(now) || unstamped) {
      capture_.note_time(now);
    }
    charting_.trim(now);
    return charting_.follow(now);
  }

  [[nodiscard]] std::unique_ptr<adapters::Recording> read_again(Instant from, WaveformSink sink) const override {
    return std::make_unique<JournalReader>(journal_, from, std::move(sink));
  }

  [[nodiscard]] const Origin& origin() const override { return origin_; }
  [[nodiscard]] bool replaying() const override { return false; }

  [[nodiscard]] SourceStatus status() const override {
    const Pipeline* pipeline = charting_.pipeline();
    return {std::string(source_), capture_.state(), first_trouble({capture_.trouble(), charting_.trouble()}),
            pipeline != nullptr ? pipeline->last_breath() : std::nullopt};
  }

 private:
  [[nodiscard]] bool waits_for_clock(Now now) const {
    const adapters::RateGate& gate = charting_.gate();
    if (!gate.is_holding()) {
      return charting_.pipeline()->waits_for_clock(std::max(now.wall, capture_.last_stamp()));
    }
    // A time in the journal ends the wait for a verdict on the sample rate. So it is written only after a pause, in
    // which the next breath could have settled the question.
    return !gate.in_breath() && capture_.quiet_for(now) >= pause_before_verdict_;
  }

  Origin origin_;
  std::string_view source_;
  Duration pause_before_verdict_;
  Journal& journal_;
  Capture& capture_;
  JournalCharting charting_;
};

}  // namespace

std::unique_ptr<Bed> open_live_bed(const ChartingContext& context, const BedConfig& bed, Acquisition& acquisition,
                                   Instant now, const Clock& clock) {
  Journal& journal = acquisition.journal;
  std::optional<Capture>& capture = acquisition.capture;
  Transaction transaction(context.database, Transaction::Mode::write);
  const StreamId stream = open_stream(transaction, bed.id, "journal", {}).id;
  // New data must come after all that is known. A power cut can take the journal's end and leave the checkpoint.
  const Instant floor =
      std::max({now, capture ? capture->last_stamp() + Duration{1} : now, journal.last_time().value_or(now),
                latest_checkpoint(transaction, stream).value_or(now)});
  // A change in the configuration speaks of the time from now on: the next patient does not get the last one's data.
  place_stream(transaction, stream, floor, bed.placement);
  start_new_destinations(transaction, context.config, stream, [&](const DestinationConfig& destination) {
    // Nobody knows whose breaths a journal with no store holds.
    return journal.files().empty() ? floor - floor.time_since_epoch() % destination.window : floor;
  });
  transaction.commit();
  if (!capture) {
    capture.emplace(bed.id, acquisition.settings, acquisition.ports, journal, floor, clock);
  }
  return std::make_unique<LiveBed>(context, Origin{bed.id, stream}, acquisition);
}

}  // namespace ventgate::gateway
