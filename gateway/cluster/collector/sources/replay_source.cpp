#include "ventgate/adapters/journal/lines.hpp"
#include "ventgate/adapters/journal/reader.hpp"
#include "ventgate/adapters/journal/writer.hpp"
#include "ventgate/gateway/capture/replay/replay.hpp"
#include "ventgate/gateway/cluster/collector/sources/source.hpp"
#include "ventgate/gateway/platform/base/log.hpp"

namespace ventgate::gateway {
namespace {

// Journals a recording at its speed. After a restart it goes on where the journal ends.
class ReplaySource final : public BedsideSource {
 public:
  ReplaySource(const SourceContext& context, const ReplaySettings& settings)
      : settings_(settings), subject_("bed " + context.bed), trouble_(subject_, LogLevel::error) {
    const ReplaySurvey survey = survey_replay(settings, context.config.zone, context.clock().wall, {});
    if (survey.identity.empty()) {
      throw Error(ErrorKind::input, settings.place + ": the recording has no breath");
    }
    if (context.spool.empty() || context.spool.open().recording != survey.identity) {
      const Now now = context.clock();
      context.spool.open_epoch(
          {.base = now.wall.time_since_epoch() - now.steady, .recording = survey.identity, .shift = survey.shift});
    }
    journal_.emplace(context.spool.open_folder(), context.config.journal, context.background, context.syncs);
    newest_ = journalled_until_ = journal_->last_time();
    recording_ = open_replay(settings, context.config.zone, context.spool.open().shift,
                             adapters::journal_writer(records_, settings.shift_to_now));
  }

  bool work(Now now) override {
    if (records_.empty() && recording_) {
      read_ahead();
    }
    for (; !records_.empty() && journal_->unwritten() < longest_chunk; records_.pop_front()) {
      if (!is_journalled(records_.front())) {
        if (!is_due(records_.front().time, now)) {
          break;
        }
        append(records_.front());
      }
    }
    try {
      const bool filled = journal_->unwritten() >= longest_chunk;
      journal_->flush(now);
      trouble_.clear("the journal is written again");
      if (state() == SourceState::ended && !std::exchange(has_ended_, true)) {
        log(LogLevel::info, subject_, "the replay has ended");
      }
      return filled || (records_.empty() && recording_);
    } catch (const Error& error) {
      trouble_.report(error.what());
      return false;
    }
  }

  [[nodiscard]] SourceState state() const override {
    if (recording_ || !records_.empty() || journal_->unwritten() > 0) {
      return SourceState::replaying;
    }
    return failure_ ? SourceState::failed : SourceState::ended;
  }
  [[nodiscard]] std::string trouble() const override { return failure_ ? failure_->what() : trouble_.text(); }
  [[nodiscard]] std::optional<Instant> newest() const override { return newest_; }
  [[nodiscard]] std::optional<Error> failure() const override { return failure_; }

 private:
  void read_ahead() {
    try {
      if (!recording_->read_some()) {
        recording_.reset();
      }
    } catch (const Error& error) {
      failure_ = error;
      recording_.reset();
      log(LogLevel::error, subject_, error.what());
    }
  }

  bool is_journalled(const adapters::BreathRecord& record) {
    if (record.time == journalled_until_) {
      cut_ = adapters::read_tail(journal_->path_of(*journal_->files().rbegin()), record.text.size()) != record.text;
    }
    journalled_until_ = record.time > journalled_until_ ? std::nullopt : journalled_until_;
    return journalled_until_.has_value();
  }

  bool is_due(Instant time, Now now) {
    if (settings_.shift_to_now && time > now.wall) {
      return false;
    }
    if (!settings_.speed || (settings_.shift_to_now && *settings_.speed == 1)) {
      return true;
    }
    first_ = first_.value_or(Now{time, now.steady});
    return to_seconds(now.steady - first_->steady) * *settings_.speed >= to_seconds(time - first_->wall);
  }

  void append(const adapters::BreathRecord& record) {
    // A file is named by its first time, so a clock that goes back must not start one.
    const auto stamp = record.time > newest_ ? std::optional{record.time} : std::nullopt;
    if (std::exchange(cut_, false)) {
      journal_->append(stamp, adapters::gap_line("start"));
    }
    journal_->append(stamp, record.text);
    newest_ = stamp ? stamp : newest_;
  }

  const ReplaySettings& settings_;
  std::string subject_;
  std::deque<adapters::BreathRecord> records_;  // read ahead, and not yet journalled
  Condition trouble_;
  std::optional<Journal> journal_;
  std::unique_ptr<adapters::Recording> recording_;
  std::optional<Instant> journalled_until_;  // an earlier run's last time, until this run passes it
  std::optional<Instant> newest_;
  std::optional<Now> first_;  // the first breath record's time, and when it was journalled
  std::optional<Error> failure_;
  bool has_ended_ = false;
  bool cut_ = false;  // the earlier run's last breath record is not whole
};

}  // namespace

std::unique_ptr<BedsideSource> make_replay_source(const SourceContext& context, const ReplaySettings& settings) {
  return std::make_unique<ReplaySource>(context, settings);
}

}  // namespace ventgate::gateway
