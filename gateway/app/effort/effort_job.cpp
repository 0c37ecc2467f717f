#include "ventgate/gateway/app/effort/effort_job.hpp"

#include <cerrno>
#include <fstream>
#include <system_error>
#include <utility>

#include <fmt/format.h>

#include "ventgate/adapters/effort/effort_recording.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/analysis/progress_bar.hpp"
#include "ventgate/gateway/app/effort/effort_rows.hpp"
#include "ventgate/gateway/app/effort/effort_summary.hpp"
#include "ventgate/gateway/platform/output/standard_output.hpp"

namespace ventgate::gateway {
namespace {

class EffortRun {
 public:
  explicit EffortRun(const EffortJob& job) : job_(job), summary_(job.reading.effort) {}

  void run() {
    adapters::RecordingOptions reading = job_.reading;
    reading.need = adapters::Need::flow;
    const auto recording = adapters::open_effort_recording(
        job_.file, reading, [this](const WaveformEvent& event) { note(event); }, listeners());
    ProgressBar progress(1);
    while (recording->read_some()) {
      progress.update(0, recording->progress().value_or(0));
    }
    progress.clear();
    const std::string name = job_.file == "-" ? "standard input" : printable(job_.file, 400);
    const adapters::RecordingReport report = recording->report();
    fmt::print(stderr, "{}\n{}  {:<18}{}\n", name, summary_.text(), "damaged lines", report.damaged_lines);
    for (const std::string& note : report.notes) {
      fmt::print(stderr, "  {:<18}{}\n", "note", note);
    }
    if (const auto failure = summary_.failure()) {
      throw Error(ErrorKind::input, name + ": " + *failure);
    }
    write_standard_output(header_);
  }

 private:
  EffortListeners listeners() {
    EffortListeners made{.calibrated = [this](const Calibration& calibration,
                                              const EffortChannels& channels) { begin(calibration, channels); },
                         .effort =
                             [this](const Effort& effort) {
                               summary_.add(effort);
                               write_standard_output(std::exchange(header_, {}) + rows_->row(effort));
                             }};
    if (!job_.signals_file.empty()) {
      made.signals = [this](const EffortBlock& block, const CleanSignals& signals, const MusclePressures& pressures) {
        write_signals(signal_rows(block, signals, pressures, balloon_factor_));
      };
    }
    return made;
  }

  void begin(const Calibration& calibration, const EffortChannels& channels) {
    summary_.calibrated(calibration, channels);
    balloon_factor_ = calibration.balloon_factor;
    header_ = rows_.emplace(channels.names_of(Signal::emg), job_.format == RowFormat::jsonl).header();
    if (!job_.signals_file.empty()) {
      signals_.open(job_.signals_file);
      write_signals(signal_header(channels.names_of(Signal::emg)));
    }
  }

  void note(const WaveformEvent& event) {
    if (const auto* start = std::get_if<BreathStart>(&event); start != nullptr && start->effort) {
      summary_.add(*start->effort);
    }
  }

  void write_signals(const std::string& text) {
    if (!(signals_ << text << std::flush)) {
      throw Error(ErrorKind::storage, job_.signals_file + ": cannot write: " + std::generic_category().message(errno));
    }
  }

  const EffortJob& job_;
  EffortSummary summary_;
  std::optional<EffortRows> rows_;
  std::string header_;  // held until the first row, so that a refused file prints nothing
  std::ofstream signals_;
  double balloon_factor_ = 1;
};

}  // namespace

void report_efforts(const EffortJob& job) {
  const adapters::RecordingOptions& reading = job.reading;
  for (const std::string& input : {job.file, reading.emg_file, reading.ecg_file, reading.r_peaks_file}) {
    if (std::error_code absent; std::filesystem::equivalent(input, job.signals_file, absent)) {
      throw Error(ErrorKind::usage, "--signals: " + quote(input, 400) + " is an input, and would be overwritten");
    }
  }
  EffortRun(job).run();
}

}  // namespace ventgate::gateway
