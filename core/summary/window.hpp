#pragma once

#include <functional>
#include <list>
#include <optional>
#include <vector>

#include "ventgate/core/engine/fusion.hpp"
#include "ventgate/core/summary/tally.hpp"
#include "ventgate/core/waveform/strip.hpp"
#include "ventgate/core/waveform/waveform.hpp"

namespace ventgate {

// The time and the gas of a false trigger that is in no breath's frames. Both belong to the expiration before it.
struct Pause {
  Instant start;
  Duration length{};
  double tve_ml = 0;
};

// What happened at one bed in one period. A breath belongs to the window in which it starts.
struct Window {
  Period period;
  std::vector<Breath> breaths;     // effective ones, in order, each with a start
  std::vector<Instant> artifacts;  // when each started
  std::vector<DeviceReport> reports;
  std::optional<double> pbw_kg;
  std::vector<Strip> strips;  // only from a StripCutter
  // Three parts of `artifacts`.
  std::vector<Instant> episodes;     // those that start one
  std::vector<Instant> lost_frames;  // those whose gas went to a leak or a catheter
  std::vector<Pause> pauses;

  void add_artifact(Instant start, const Breath& frame);
  [[nodiscard]] Tally tally() const;
  [[nodiscard]] bool simulated() const;
};

// The part of a window that falls in `period`, which must lie within it.
Window slice(const Window& window, Period period);

// Adds the breaths and artifacts of a later window.
void append(Window& window, const Window& later);

// Gives the window's breaths the volume classes of a patient with this weight.
void grade_volumes(Window& window, std::optional<double> pbw_kg, const VolumeLimits& limits);

// Gathers the engine's breaths into windows that align with the clock. Empty windows are passed over.
class Windower {
 public:
  using Listener = std::function<void(Window)>;

  Windower(Duration length, Listener listener);

  // Takes every frame of the engine.
  void push(const Breath& breath);
  void push(const DeviceReport& report);

  // Hands over the windows that end at or before `time`.
  void close_until(Instant time);
  void close_all();

  [[nodiscard]] bool has_ended_window(Instant time) const { return !open_.empty() && open_.front().period.end <= time; }
  // The end of the last window that can take nothing more.
  [[nodiscard]] Instant closed_until() const { return closed_until_; }
  // Frames that are in no window, because they have no time or the clock had stepped back.
  [[nodiscard]] std::uint64_t left_out() const { return left_out_; }

 private:
  [[nodiscard]] Instant window_start(Instant time) const;
  // Null, and counted as left out, unless the breath starts after `last_start`, which then moves on.
  Window* window_for(const Breath& breath, Instant& last_start);
  Window* window_at(Instant time);

  Duration length_;
  Listener listener_;
  Fuser fuser_;
  std::list<Window> open_;
  Instant closed_until_ = Instant::min();
  Instant last_breath_ = Instant::min();
  Instant last_artifact_ = Instant::min();
  std::uint64_t left_out_ = 0;
};

}  // namespace ventgate
