#include "ventgate/adapters/effort/effort_recording.hpp"

#include <list>
#include <utility>

#include <fmt/format.h>

#include "ventgate/adapters/effort/r_peaks.hpp"
#include "ventgate/adapters/effort/side_file.hpp"

namespace ventgate::adapters {
namespace {

// One reading of a recording, with the channels of its side files.
class JoinedRecording {
 public:
  JoinedRecording(const std::filesystem::path& path, RecordingOptions options, WaveformSink sink)
      : sink_(std::move(sink)) {
    if (!options.emg_file.empty()) {
      sides_.emplace_back(options.emg_file, Signal::emg, options);
      options.emg = {};
    }
    if (!options.ecg_file.empty()) {
      sides_.emplace_back(options.ecg_file, Signal::ecg, options);
      options.ecg = {};
    }
    file = open_plain_recording(
        path, options, sides_.empty() ? sink_ : [this](const WaveformEvent& event) { join(event); });
  }

  std::unique_ptr<Recording> file;

 private:
  void join(const WaveformEvent& event) {
    if (const auto* start = std::get_if<StreamStart>(&event)) {
      StreamStart joined = *start;
      for (SideFile& side : sides_) {
        side.join(joined);
      }
      timeline_.set_rate(start->rate_hz);
      sink_(joined);
      return;
    }
    if (const auto* samples = std::get_if<Samples>(&event)) {
      timeline_.advance(samples->flow_l_min.size());
      send_sides(sink_);
    } else if (const auto* gap = std::get_if<Gap>(&event)) {
      timeline_.skip(gap->missing);
      // After a gap of unknown length, nothing says where the side files have got to.
      in_step_ = in_step_ && (gap->missing > Duration::zero() || timeline_.elapsed() == Duration::zero()) &&
                 gap->missing < std::chrono::hours{1};
      send_sides([](const WaveformEvent&) {});
    }
    sink_(event);
  }

  void send_sides(const WaveformSink& sink) {
    for (auto side = sides_.begin(); in_step_ && side != sides_.end(); ++side) {
      side->send_until(to_seconds(timeline_.elapsed()), sink);
    }
  }

  WaveformSink sink_;
  std::list<SideFile> sides_;
  Timeline timeline_;
  bool in_step_ = true;
};

class EffortRecording final : public Recording {
 public:
  EffortRecording(std::filesystem::path path, RecordingOptions options, WaveformSink sink, EffortListeners listeners)
      : path_(std::move(path)), options_(std::move(options)), sink_(std::move(sink)), listeners_(std::move(listeners)) {
    if (!options_.r_peaks_file.empty()) {
      options_.effort.r_peaks_s = read_r_peaks(options_.r_peaks_file);
    }
    reading_.emplace(path_, options_, [this](const WaveformEvent& event) { take_first(event); });
  }

  bool read_some() override {
    const bool more = reading_->file->read_some();
    if (more || !cutter_) {
      return more;
    }
    cutter_.reset();
    begin_annotating();
    reading_.emplace(path_, options_, [this](const WaveformEvent& event) { annotator_->push(event); });
    return true;
  }

  [[nodiscard]] std::optional<double> progress() const override {
    const auto done = reading_->file->progress();
    return done && read_twice_ ? (*done + (cutter_ ? 0 : 1)) / 2 : done;
  }

  [[nodiscard]] RecordingReport report() const override {
    RecordingReport report = reading_->file->report();
    if (!note_.empty()) {
      report.add_note(note_);
    }
    return report;
  }

 private:
  void take_first(const WaveformEvent& event) {
    if (const auto* start = std::get_if<StreamStart>(&event); start != nullptr && !std::exchange(started_, true)) {
      choose_way(*start);
    }
    if (cutter_) {
      cutter_->push(event);
    } else if (annotator_) {
      annotator_->push(event);
    } else {
      sink_(event);
    }
  }

  void choose_way(const StreamStart& start) {
    channels_ = EffortChannels(start);
    const auto present = [&](Signal signal) {
      return std::ranges::count(start.channels, signal, &Channel::signal) > 0;
    };
    const bool wanted = present(Signal::oesophageal_pressure) || (present(Signal::emg) && options_.effort.alpha) ||
                        listeners_.calibrated;
    if (!wanted || start.rate_hz == 0) {
      return;
    }
    std::error_code unknown;
    read_twice_ = path_ != "-" &&
                  (std::filesystem::is_regular_file(path_, unknown) || std::filesystem::is_directory(path_, unknown));
    if (read_twice_) {
      cutter_.emplace([this](const EffortBlock& block, const EffortChannels&) {
        calibrator_.add(block, clean_signals(block, options_.effort));
      });
    } else {
      begin_annotating();
    }
  }

  void begin_annotating() {
    Calibration calibration = calibrator_.finish(channels_);
    if (listeners_.calibrated) {
      listeners_.calibrated(calibration, channels_);
    } else if (calibration.ecw_breaths > 0) {
      note_ = fmt::format("effort rests on an estimated chest wall elastance of {:.1f} cmH2O/L; {} gives it",
                          *calibration.ecw_cmh2o_l, option_hint("ecw"));
    }
    annotator_.emplace(options_.effort, std::move(calibration), listeners_, sink_);
  }

  std::filesystem::path path_;
  RecordingOptions options_;
  WaveformSink sink_;
  EffortListeners listeners_;
  EffortChannels channels_;
  Calibrator calibrator_{options_.effort};
  std::optional<BlockCutter> cutter_;  // during the first of two readings
  std::optional<EffortAnnotator> annotator_;
  std::optional<JoinedRecording> reading_;
  std::string note_;
  bool started_ = false;
  bool read_twice_ = false;
};

}  // namespace

std::unique_ptr<Recording> open_effort_recording(const std::filesystem::path& path, const RecordingOptions& options,
                                                 WaveformSink sink, EffortListeners listeners) {
  return std::make_unique<EffortRecording>(path, options, std::move(sink), std::move(listeners));
}

std::unique_ptr<Recording> open_recording(const std::filesystem::path& path, const RecordingOptions& options,
                                          WaveformSink sink) {
  return open_effort_recording(path, options, std::move(sink), {});
}

}  // namespace ventgate::adapters
