#pragma once

#include <cstdint>
#include <deque>
#include <functional>

#include "ventgate/core/waveform/held_waveform.hpp"

namespace ventgate::adapters {

// A file's counter or comments may mark expiration, or every change of phase. This holds the waveform back from the
// first mark until the flow around a few of them shows whether they start inspiration.
class BreathMarkCheck {
 public:
  // `on_misplaced` is called at most once, and before any mark reaches the sink.
  BreathMarkCheck(std::function<void()> on_misplaced, WaveformSink sink);

  void push(const WaveformEvent& event);

 private:
  void add(double flow_l_min);
  void judge_mark();
  void settle();

  std::function<void()> on_misplaced_;
  WaveformSink sink_;
  HeldWaveform held_;
  double rate_hz_ = 0;
  std::size_t side_ = 1;             // samples on each side of a mark
  std::deque<double> flow_;          // the last two sides
  std::deque<std::uint64_t> marks_;  // that are not yet judged
  std::uint64_t samples_ = 0;
  std::uint64_t deadline_ = 0;  // 0 until the first mark
  int right_ = 0;
  int wrong_ = 0;
  bool settled_ = false;
};

}  // namespace ventgate::adapters
