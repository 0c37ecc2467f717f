#pragma once

#include <cstdint>
#include <optional>

#include "ventgate/core/breath_finding/onset_detector.hpp"
#include "ventgate/core/waveform/held_waveform.hpp"
#include "ventgate/core/waveform/waveform.hpp"

namespace ventgate {

enum class DeviceMarks {
  ignored,    // or there are none
  preferred,  // breaths are found only in a stretch that turns out to have none
};

struct BreathStartCounts {
  std::uint64_t marked = 0;
  std::uint64_t found = 0;
  std::uint64_t found_by_flow_alone = 0;  // of those found
};

// Passes a waveform on with breath starts put in. Events keep their order, so further channels stay in step, and the
// result does not depend on how samples are batched. It runs about a second behind, and up to 20 s after a gap.
class BreathFinder {
 public:
  // `counts` must outlive the finder.
  BreathFinder(DeviceMarks marks, BreathStartCounts& counts, WaveformSink sink);

  void push(const WaveformEvent& event);
  // For marks that turn out to be of no use.
  void ignore_marks();

 private:
  enum class State { awaiting_marks, following_marks, finding };

  void add_samples(const Samples& samples);
  void take_mark(const BreathStart& start);
  void begin_stretch(State state);
  void restart();
  void release_until(std::uint64_t position);
  [[nodiscard]] std::uint64_t samples_in(double seconds) const;
  [[nodiscard]] std::uint64_t settled_until() const;

  DeviceMarks marks_;
  BreathStartCounts& counts_;
  WaveformSink sink_;
  HeldWaveform held_;
  std::optional<OnsetDetector> detector_;
  State state_ = State::finding;
  std::uint64_t stretch_start_ = 0;  // or the last mark
  double rate_hz_ = 0;
  bool simulated_ = false;
};

}  // namespace ventgate
