#pragma once

#include <cstdint>
#include <optional>

#include "ventgate/adapters/rate/rate_meter.hpp"
#include "ventgate/adapters/recording/format.hpp"

namespace ventgate::adapters {

// Gives a capture a note if the times of its breaths plainly contradict the nominal rate. It refuses nothing, because
// the fault may be in the capture tool's clock.
class RateNote {
 public:
  RateNote(double nominal_hz, DecoderContext& context)
      : nominal_hz_(nominal_hz), context_(context), meter_(nominal_hz) {}

  void push(const WaveformEvent& event);

 private:
  void start_breath(const BreathStart& start);

  double nominal_hz_;
  DecoderContext& context_;
  RateMeter meter_;
  std::uint64_t samples_ = 0;
  std::optional<Instant> time_;  // of the next sample, if the capture gives it
  bool noted_ = false;
};

}  // namespace ventgate::adapters
