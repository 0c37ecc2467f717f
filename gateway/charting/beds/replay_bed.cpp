#include "ventgate/gateway/charting/beds/replay_bed.hpp"

#include <deque>
#include <utility>

#include <fmt/format.h>

#include "ventgate/gateway/capture/replay/replay.hpp"

namespace ventgate::gateway {
namespace {

// Reads a little ahead, and lets each window go when the recording, at its speed, has passed the window's end.
class ReplayBed final : public Bed {
 public:
  ReplayBed(const ChartingContext& context, const ReplaySettings& settings, const std::string& bed, Stream stream)
      : context_(context),
        settings_(settings),
        subject_("bed " + bed),
        origin_{bed, stream.id, settings.shift_to_now},
        shift_(stream.shift) {}

  void resume(Now /*now*/) override {
    const std::optional<Instant> charted = earliest_checkpoint(context_, origin_.stream);
    ready_.clear();
    pace_.reset();
    damaged_lines_ = 0;
    pipeline_.emplace(context_.config, false, [this, charted](ClosedWindow closed) {
      if (closed.window.period.end > charted) {
        ready_.push_back(std::move(closed));
      }
    });
    attempt([&] {
      recording_ = read_again({}, [this](const WaveformEvent& event) {
        damaged_lines_ += std::holds_alternative<Damage>(event) ? 1 : 0;
        pipeline_->push(event);
      });
    });
  }

  bool work(Now now) override {
    if (ready_.empty() && recording_) {
      attempt([&] { read_ahead(); });
      return true;
    }
    if (ready_.empty() || !is_due(ready_.front().window, now)) {
      return false;
    }
    if (const auto& breaths = ready_.front().window.breaths; !breaths.empty()) {
      last_breath_ = breaths.back().start->time;
    }
    context_.builder.submit(origin_, MessageBuilder::Part::past_checkpoint, std::move(ready_.front()));
    ready_.pop_front();
    return true;
  }

  [[nodiscard]] std::unique_ptr<adapters::Recording> read_again(Instant /*from*/, WaveformSink sink) const override {
    return open_replay(settings_, context_.config.site.zone, shift_, std::move(sink));
  }

  [[nodiscard]] const Origin& origin() const override { return origin_; }
  [[nodiscard]] bool replaying() const override { return recording_ || !ready_.empty(); }
  [[nodiscard]] std::optional<Error> failure() const override { return failure_; }

  [[nodiscard]] SourceStatus status() const override {
    if (failure_) {
      return {"replay", SourceState::failed, failure_->what(), last_breath_};
    }
    return replaying() ? SourceStatus{"replay", SourceState::replaying, "", last_breath_}
                       : SourceStatus{"replay", SourceState::ended, "", pipeline_->last_breath()};
  }

 private:
  // A recording that fails ends its own bed and no other.
  template <class Action>
  void attempt(Action action) {
    try {
      failure_.reset();
      action();
    } catch (const Error& error) {
      failure_ = error;
      recording_.reset();
      log(LogLevel::error, subject_, error.what());
    }
  }

  void read_ahead() {
    if (recording_->read_some()) {
      return;
    }
    for (const std::string& note : recording_->report().notes) {
      log(LogLevel::warning, subject_, note);
    }
    recording_.reset();
    log(LogLevel::info, subject_, fmt::format("the recording is read; it has {} damaged lines", damaged_lines_));
    if (const std::uint64_t count = pipeline_->left_out(); count > 0) {
      log(LogLevel::warning, subject_,
          fmt::format("{} breaths are not charted, because the recording's clock went back over them", count));
    }
  }

  bool is_due(const Window& window, Now now) {
    if (settings_.shift_to_now && window.period.end > now.wall) {
      return false;
    }
    if (!settings_.speed || (settings_.shift_to_now && *settings_.speed == 1)) {
      return true;
    }
    if (!pace_) {
      pace_ = {window.breaths.empty() ? window.period.start : window.breaths.front().start->time, now.steady};
    }
    const Instant end = recording_ ? window.period.end
                                   : std::min(window.period.end, pipeline_->last_breath().value_or(window.period.end));
    return to_seconds(now.steady - pace_->steady) * *settings_.speed >= to_seconds(end - pace_->wall);
  }

  ChartingContext context_;
  const ReplaySettings& settings_;
  std::string subject_;
  Origin origin_;
  Duration shift_;
  std::optional<Pipeline> pipeline_;
  std::unique_ptr<adapters::Recording> recording_;
  std::deque<ClosedWindow> ready_;
  std::optional<Now> pace_;  // the recording's time, and the steady clock's, when pacing began
  std::optional<Instant> last_breath_;
  std::optional<Error> failure_;
  std::uint64_t damaged_lines_ = 0;
};

}  // namespace

std::unique_ptr<Bed> open_replay_bed(const ChartingContext& context, const BedConfig& bed,
                                     const ReplaySettings& settings, Instant now) {
  const ReplaySurvey survey =
      survey_replay(settings, context.config.site.zone, now, context.config.window_lengths().back());
  Transaction transaction(context.database, Transaction::Mode::write);
  const Stream stream = open_stream(transaction, bed.id, survey.identity, survey.shift);
  if (!survey.first_breath.empty() && !latest_checkpoint(transaction, stream.id) &&
      has_charted_source_ending(transaction, bed.id, survey.first_breath)) {
    log(LogLevel::warning, "bed " + bed.id,
        "this recording seems to have been charted before at other times; those values are not withdrawn");
  }
  place_stream(transaction, stream.id, Instant::min(), bed.placement);
  transaction.commit();
  return std::make_unique<ReplayBed>(context, settings, bed.id, stream);
}

}  // namespace ventgate::gateway
