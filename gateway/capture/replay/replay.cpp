#include "ventgate/gateway/capture/replay/replay.hpp"

#include <utility>

#include <fmt/format.h>

#include "ventgate/adapters/pb840/decoder.hpp"
#include "ventgate/adapters/simulator/simulator.hpp"
#include "ventgate/core/engine/engine.hpp"
#include "ventgate/gateway/capture/replay/recording_clock.hpp"

namespace ventgate::gateway {
namespace {

class SimulatedRecording final : public adapters::Recording {
 public:
  SimulatedRecording(const SimulatedRun& run, WaveformSink sink)
      : simulator_(run.simulator), decoder_(std::move(sink)), length_s_(to_seconds(run.duration)) {}

  bool read_some() override {
    const adapters::SimulatedBreath breath = simulator_.next_breath();
    std::string bytes;
    adapters::append_pb840(bytes, breath);
    decoder_.feed(bytes);
    reached_s_ += breath.truth.duration_s;
    if (reached_s_ >= length_s_) {
      decoder_.finish();
    }
    return reached_s_ < length_s_;
  }

  [[nodiscard]] std::optional<double> progress() const override { return std::min(1.0, reached_s_ / length_s_); }

 private:
  adapters::Simulator simulator_;
  adapters::Pb840Decoder decoder_;
  double length_s_;
  double reached_s_ = 0;
};

}  // namespace

std::unique_ptr<adapters::Recording> open_replay(const ReplaySettings& settings, const mapping::TimeZone& zone,
                                                 Duration shift, WaveformSink sink) {
  const auto clock = std::make_shared<RecordingClock>(settings, zone, shift, std::move(sink));
  const WaveformSink timed = [clock](const WaveformEvent& event) { clock->push(event); };
  if (const auto* file = std::get_if<RecordedFile>(&settings.recording)) {
    return adapters::open_recording(file->path, file->options, timed);
  }
  return std::make_unique<SimulatedRecording>(std::get<SimulatedRun>(settings.recording), timed);
}

ReplaySurvey survey_replay(const ReplaySettings& settings, const mapping::TimeZone& zone, Instant now,
                           Duration longest_window) {
  ReplaySurvey survey;
  std::optional<Period> extent;
  Engine engine({}, [&](const Breath& breath, const Frame& frame) {
    if (!extent && breath.start) {
      extent = {breath.start->time, breath.start->time};
      survey.first_breath =
          fmt::format(" {} {:.1f} {:.2f}", frame.size(), breath.measured.tvi_ml, breath.measured.ipauc);
    }
    if (breath.start) {
      extent->end = std::max(extent->end, breath.start->time + breath.measured.duration());
    }
  });
  const auto recording = open_replay(settings, zone, {}, [&](const WaveformEvent& event) { engine.push(event); });
  while (recording->read_some() && (!extent || settings.shift_to_now)) {
  }
  if (extent && settings.shift_to_now) {
    const Duration length = extent->end - extent->start;
    const double gain = settings.speed ? std::max(0.0, 1 - 1 / *settings.speed) : 1;
    survey.shift = now - from_seconds(to_seconds(length + longest_window) * gain) - extent->start;
    survey.first_breath += fmt::format(" shifted {}", length.count());
  }
  survey.identity = extent ? "replay " + format_iso(extent->start, 6) + survey.first_breath : "";
  return survey;
}

}  // namespace ventgate::gateway
