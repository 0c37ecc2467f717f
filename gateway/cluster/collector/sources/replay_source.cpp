#include <fstream>

#include <fmt/format.h>

#include "ventgate/adapters/pb840/line.hpp"
#include "ventgate/gateway/capture/replay/replay.hpp"
#include "ventgate/adapters/journal/writer.hpp"
#include "ventgate/gateway/cluster/collector/sources/source.hpp"
#include "ventgate/gateway/platform/base/log.hpp"

namespace ventgate::gateway {
namespace {

bool file_ends_with(const std::filesystem::path& file, const std::string& text) {
  std::ifstream stream(file, std::ios::binary);
  std::string end(text.size(), '\0');
  stream.seekg(-std::ssize(text), std::ios::end).read(end.data(), std::ssize(end));
  return end == text;
}

// Journals a recording at its speed. After a restart it goes on where the journal ends.
class ReplaySource final : public BedsideSource {
 public:
  ReplaySource(const SourceContext& context, const ReplaySettings& settings)
      : settings_(settings),
        subject_("bed " + context.bed),
        writer_(settings.shift_to_now),
        trouble_(subject_, LogLevel::error) {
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
                             [this](const WaveformEvent& event) { writer_.push(event); });
  }

  bool work(Now now) override {
    std::deque<BreathRecord>& breath_records = writer_.breath_records;
    if (breath_records.empty() && recording_) {
      read_ahead();
    }
    for (; !breath_records.empty() && journal_->unwritten() < longest_chunk; breath_records.pop_front()) {
      if (!is_journalled(breath_records.front())) {
        if (!is_due(breath_records.front().time, now)) {
          break;
        }
        append(breath_records.front());
      }
    }
    try {
      const bool filled = journal_->unwritten() >= longest_chunk;
      journal_->flush(now);
      trouble_.clear("the journal is written again");
      if (state() == SourceState::ended && !std::exchange(has_ended_, true)) {
        log(LogLevel::info, subject_, "the replay has ended");
      }
      return filled || (breath_records.empty() && recording_);
    } catch (const Error& error) {
      trouble_.report(error.what());
      return false;
    }
  }

  [[nodiscard]] SourceState state() const override {
    if (recording_ || !writer_.breath_records.empty() || journal_->unwritten() > 0) {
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

  bool is_journalled(const BreathRecord& breath_record) {
    if (breath_record.time == journalled_until_) {
      cut_ = !file_ends_with(journal_->path_of(*journal_->files().rbegin()), breath_record.text);
    }
    journalled_until_ = breath_record.time > journalled_until_ ? std::nullopt : journalled_until_;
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

  void append(const BreathRecord& breath_record) {
    // A file is named by its first time, so a clock that goes back must not start one.
    const auto stamp = breath_record.time > newest_ ? std::optional{breath_record.time} : std::nullopt;
    if (std::exchange(cut_, false)) {
      journal_->append(stamp, fmt::format("{}{} start\n", adapters::note_prefix, adapters::gap_note));
    }
    journal_->append(stamp, breath_record.text);
    newest_ = stamp ? stamp : newest_;
  }

  const ReplaySettings& settings_;
  std::string subject_;
  JournalWriter writer_;
  Condition trouble_;
  std::optional<Journal> journal_;
  std::unique_ptr<adapters::Recording> recording_;
  std::optional<Instant> journalled_until_;  // by an earlier run, while this one has not got past it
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
