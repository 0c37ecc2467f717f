#pragma once

#include "ventgate/adapters/recording/format.hpp"
#include "ventgate/core/waveform/held_waveform.hpp"

namespace ventgate::adapters {

// A ventilator raises pressure to drive air in, so the two go up together. Where they plainly do the opposite, flow
// is upside down or the patient does all the work, and the file is refused until the user says which. The first
// seconds are held back meanwhile, so that nothing comes of a refused file.
class FlowSignCheck {
 public:
  FlowSignCheck(const DecoderContext& context, WaveformSink sink);

  void push(const WaveformEvent& event);
  // Whether flow and pressure have plainly risen together.
  [[nodiscard]] bool confirmed() const { return confirmed_; }

 private:
  struct Sums {
    double count = 0;
    double flow = 0;
    double pressure = 0;
    double flow_squared = 0;
    double pressure_squared = 0;
    double product = 0;
  };

  void add(double flow, double pressure);
  void judge_window();
  [[noreturn]] void refuse() const;

  const DecoderContext& context_;
  WaveformSink sink_;
  HeldWaveform held_;
  Sums sums_;
  double rate_hz_ = 0;
  int windows_ = 0;
  int opposed_windows_ = 0;  // in a row
  bool confirmed_ = false;
  bool settled_ = false;
};

}  // namespace ventgate::adapters
