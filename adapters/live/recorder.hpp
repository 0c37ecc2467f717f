#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ventgate/adapters/journal/lines.hpp"
#include "ventgate/adapters/live/cadence.hpp"
#include "ventgate/adapters/live/sample_clock.hpp"
#include "ventgate/adapters/pb840/line.hpp"
#include "ventgate/adapters/pb840/line_splitter.hpp"
#include "ventgate/adapters/rate/rate_meter.hpp"

namespace ventgate::adapters {

// Turns what a live PB840 sends into journal text: the same stream with its times, arrivals and gaps written in.
// Nothing on the wire can pass for a time or a note of the gateway's. It does no I/O.
class Recorder {
 public:
  // Gets whole lines. With a time, they begin with its stamp and outside any breath, so a new file may start there.
  using Writer = std::function<void(std::optional<Instant> stamp, std::string_view lines)>;

  // All its times are after `floor`.
  Recorder(Instant floor, Writer writer);

  // Returns the number of lines that made sense.
  std::size_t receive(std::string_view bytes, Now now);
  // `cause` is one word.
  void note_gap(std::string_view cause);
  // Another device may be at the other end from now on.
  void forget_device() {
    simulated_ = false;
    cadence_ = {};
  }
  // Call this only between breaths. The time that it writes lets windows close while the ventilator is silent.
  void note_time(Now now);
  void note_report(std::string_view raw_reply, Now now);

  [[nodiscard]] const SampleClock& clock() const { return clock_; }
  // A reader of the journal will find the same rate.
  [[nodiscard]] std::optional<double> wrong_rate_hz() const { return rate_.wrong_rate_hz(); }
  // How long the wire may now be quiet because the ventilator holds a breath back until its end.
  [[nodiscard]] Duration holding_time() const { return in_breath_ ? Duration::zero() : cadence_.holding_time(); }

 private:
  struct Place {
    std::size_t offset;  // in `text_`
    std::uint64_t sample;
  };

  struct NotedArrival {
    std::uint64_t sample;
    Duration time;
  };

  bool take_line(std::string_view text, Duration arrival);
  void take_sample(const Pb840Line& line, std::string_view text, Duration arrival);
  void take_breath_start(const Pb840Line& line, std::string_view text);
  void take_damage(std::string_view text);
  [[nodiscard]] bool is_arrival_due(Duration arrival) const;
  void note_arrival(Duration arrival);
  void write_stamp(std::optional<Instant> time);

  Writer writer_;
  SampleClock clock_;
  Cadence cadence_;
  RateMeter rate_{pb840_rate_hz};
  LineSplitter lines_;
  std::string text_;
  std::vector<Place> starts_;
  std::uint64_t samples_ = 0;
  std::optional<Place> unnoted_line_;  // this read's last sample, or else its end mark
  std::optional<NotedArrival> noted_;  // since the last gap
  bool breath_mark_since_noted_ = false;
  int damaged_in_a_row_ = 0;
  bool in_breath_ = false;
  bool simulated_ = false;
};

}  // namespace ventgate::adapters
