#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "ventgate/adapters/recording/format.hpp"
#include "ventgate/adapters/table/time/line_stamp.hpp"

namespace ventgate::adapters {

// Turns the times at which lines arrived into a clock and gaps. A line can arrive late but never early, so samples are
// counted back from the promptest line of the next few seconds. A stall that a burst makes up for is then no gap.
class ArrivalClock {
 public:
  ArrivalClock(double rate_hz, DecoderContext& context) : rate_hz_(rate_hz), context_(context) {}

  // Once for each line. The caller keeps the lines until they are ready.
  void add(std::optional<LineStamp> stamp, bool is_sample);
  // Makes all lines so far ready.
  void settle() { ready_ = lines_.size(); }

  [[nodiscard]] bool ready() const { return ready_ > 0; }
  // What goes before the oldest line, which must be ready: most often nothing, else a Gap, ClockMark or ClockLost.
  std::vector<WaveformEvent> take(std::uint64_t line_number);

 private:
  struct Arrival {
    std::optional<LineStamp> stamp;
    Duration counted{};     // the samples before it
    std::uint64_t run = 0;  // goes up where stamps cannot be compared with those before

    // When counting began, if this line came at once.
    [[nodiscard]] Duration origin() const { return stamp->time - counted; }
  };

  std::vector<WaveformEvent> follow(const Arrival& line, Duration origin, std::uint64_t line_number);

  double rate_hz_;
  DecoderContext& context_;
  std::deque<Arrival> lines_;
  std::size_t ready_ = 0;          // from the front of lines_
  std::deque<Arrival> promptest_;  // the samples of lines_ that no later one of their run beats
  std::uint64_t samples_ = 0;
  std::optional<Arrival> newest_;
  bool out_of_pace_ = false;

  std::optional<Arrival> marked_;  // the last line at which the clock was set
  Duration marked_origin_{};
  Duration last_origin_{};
  bool noted_jump_ = false;
};

}  // namespace ventgate::adapters
