#pragma once

#include <algorithm>
#include <list>
#include <optional>

#include "ventgate/core/engine/inflations/leak_estimate.hpp"

namespace ventgate {

// A frame that waits for its class.
struct HeldFrame {
  HeldFrame(const Breath& measured, const Frame& frame, const FrameExtent& extent, bool can_be_measured);

  void take_out(const LeakEstimate& estimate);
  // As the lung had it.
  [[nodiscard]] const Measurements& lung() const { return without_leak ? *without_leak : breath.measured; }

  Breath breath;
  const Frame* samples;
  GasBalance balance;
  bool measurable;
  LeakEstimate leak;
  std::optional<Measurements> without_leak;
  double kept_ml = 0;  // in less out, without the leak
};

using HeldFrames = std::list<HeldFrame>;

// The highest that the volume stands above its start, over frames in a row.
struct Height {
  double peak_ml = 0;
  double level_ml = 0;  // after the last frame
  Duration peak_time{};
  Duration length{};

  void add(const Measurements& frame);
};

// Frames with no real expiration between them.
struct Inflation {
  HeldFrames::iterator first;
  HeldFrames::iterator after_triggers;  // from here to `end` are only coughs and false triggers
  HeldFrames::iterator end;
  Height height;
  bool ends_in_expiration = false;

  [[nodiscard]] bool is_fused() const { return first != after_triggers && std::next(first) != after_triggers; }
  template <class Test>
  [[nodiscard]] bool has_frame(Test test) const {
    return std::any_of(first, end, test);
  }
};

// The name of a frame that is no breath by itself: a cough, or a trigger that moves next to nothing.
std::optional<Artifact> minor_frame(const Measurements& frame, const EngineSettings& settings);

// The one that starts with the first frame, as far as the frames go and `InflationLimits::longest` allows.
// `emptied` says that the lung starts below the volume that PEEP holds.
Inflation first_inflation(HeldFrames& frames, bool emptied, const EngineSettings& settings);

// Adds the false triggers in which the rest of its gas comes out. False if that depends on the frame after `end`.
bool extend_expiration(Inflation& inflation, HeldFrames::iterator end, const EngineSettings& settings);

// Marks its frames as one effective breath.
void mark_as_breath(const Inflation& inflation, bool doubtful, const EngineSettings& settings);

}  // namespace ventgate
