#include "ventgate/adapters/journal/writer.hpp"

#include "ventgate/adapters/journal/lines.hpp"
#include "ventgate/adapters/pb840/decoder.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/core/waveform/timeline.hpp"

namespace ventgate::adapters {
namespace {

class JournalWriter {
 public:
  JournalWriter(std::deque<BreathRecord>& records, bool test_data) : records_(records), test_data_(test_data) {}

  void operator()(const WaveformEvent& event) {
    if (const auto* stream = std::get_if<StreamStart>(&event)) {
      if (stream->device != pb840_model()) {
        throw Error(ErrorKind::configuration, "a collector replays PB840 recordings only; replay this one on a hub");
      }
      timeline_.set_rate(stream->rate_hz);
    } else if (const auto* mark = std::get_if<ClockMark>(&event)) {
      // A jump of a recording's clock separates breaths, but in a journal only a gap does.
      if (std::chrono::abs(timeline_.mark(mark->stamp)) > clock_jitter_limit && !mark->steady) {
        write(gap_line("recorded"));
      }
    } else if (std::holds_alternative<ClockLost>(event)) {
      timeline_.forget_clock();
    } else if (const auto* start = std::get_if<BreathStart>(&event)) {
      start_breath(*start);
    } else if (const auto* samples = std::get_if<Samples>(&event)) {
      timeline_.advance(samples->flow_l_min.size());
      for (std::size_t i = 0; open_ && i < samples->flow_l_min.size(); ++i) {
        append_sample(open_->text, samples->flow_l_min[i], samples->pressure_cmh2o[i], 9);
      }
    } else if (std::holds_alternative<BreathEnd>(event)) {
      write(breath_end_line);
    } else if (std::holds_alternative<Damage>(event)) {
      write(damage_line(""));
    } else if (const auto* gap = std::get_if<Gap>(&event)) {
      timeline_.skip(gap->missing);
      write(gap_line("recorded"));
    } else if (std::holds_alternative<StreamEnd>(event)) {
      write(note_line(end_note));
      replace_record(std::nullopt);
    }
  }

 private:
  void start_breath(const BreathStart& start) {
    if (const auto stamp = timeline_.now()) {
      replace_record(BreathRecord{stamp->time, time_line({stamp->time, true})});
    } else {
      write(note_line(untimed_note));
    }
    write(breath_start_lines(start.number.value_or(0), start.simulated || test_data_));
  }

  // What comes before the first breath with a time is left out.
  void write(std::string_view lines) {
    if (open_) {
      open_->text += lines;
    }
  }

  void replace_record(std::optional<BreathRecord> next) {
    if (open_) {
      records_.push_back(std::move(*open_));
    }
    open_ = std::move(next);
  }

  std::deque<BreathRecord>& records_;
  bool test_data_;
  Timeline timeline_;
  std::optional<BreathRecord> open_;
};

}  // namespace

WaveformSink journal_writer(std::deque<BreathRecord>& records, bool test_data) {
  return JournalWriter(records, test_data);
}

}  // namespace ventgate::adapters
