#pragma once

#include <functional>
#include <vector>

#include "ventgate/core/engine/inflations/inflation.hpp"
#include "ventgate/core/engine/inflations/leak_tracker.hpp"

namespace ventgate {

// The most waveform that a frame's class waits for. The frame that is under way at each of the three limits is waited
// for as well.
constexpr Duration longest_look_ahead(const EngineSettings& settings) {
  return settings.inflation.longest + settings.inflation.return_time + settings.leak.reach;
}

// Names the artifacts and asynchronies in a run of measured frames, by the gas that comes back. They leave in order,
// each as soon as its class is final.
class InflationClassifier {
 public:
  using Listener = std::function<void(Breath&)>;

  // The settings must outlive it.
  InflationClassifier(const EngineSettings& settings, Listener listener);

  // The frame must stay where it is until its breath has left. A breath that arrives as an artifact stays one.
  // The samples of a frame that is not `measurable` say nothing about the gas of its neighbours.
  void push(const Breath& breath, const Frame& frame, const FrameExtent& extent, bool measurable);
  // At a gap or at the end: no next breath will come.
  void flush();

  // The oldest breath that still waits, if any.
  [[nodiscard]] const Breath* waiting() const;

 private:
  void advance(bool last);
  bool judge_oldest(bool last);
  [[nodiscard]] std::optional<Artifact> artifact_before_return(const Inflation& inflation) const;
  [[nodiscard]] bool is_emptied() const;
  [[nodiscard]] double deficit_ml() const;
  void release_as(Artifact artifact, const Inflation& inflation);
  void release(HeldFrames::iterator end);

  const EngineSettings* settings_;
  Listener listener_;
  LeakTracker leaks_;
  HeldFrames awaiting_leak_;
  HeldFrames held_;                        // older than those
  bool after_gap_ = true;                  // or after damage
  std::optional<Artifact> last_artifact_;  // if the last inflation left as one
  std::optional<Artifact> unfinished_;     // an inflation that has left as this artifact goes on in the next frame
  std::vector<double> recent_kept_ml_;     // by each of the last few inflations and minor frames
};

}  // namespace ventgate
