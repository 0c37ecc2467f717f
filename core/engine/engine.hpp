#pragma once

#include <functional>
#include <list>
#include <optional>
#include <variant>
#include <vector>

#include "ventgate/core/engine/classifier.hpp"
#include "ventgate/core/engine/episodes.hpp"
#include "ventgate/core/engine/inflations/inflation_classifier.hpp"
#include "ventgate/core/mechanics/lung_analyser.hpp"
#include "ventgate/core/waveform/frame.hpp"
#include "ventgate/core/waveform/timeline.hpp"
#include "ventgate/core/waveform/waveform.hpp"

namespace ventgate {

// Turns a waveform into measured, classified breaths. A breath waits until its gas has come back, which is mostly at
// its own end, and at most for `longest_look_ahead`. Under the published rules three frames wait at most.
class Engine {
 public:
  // Gets every frame in order, artifacts included. The arguments are valid during the call.
  using Listener = std::function<void(const Breath&, const Frame&)>;

  Engine(const EngineSettings& settings, Listener listener);
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  void push(const WaveformEvent& event);

  // No breath that starts before this is still to come, unless the clock steps back. Nothing without a clock.
  [[nodiscard]] std::optional<Instant> settled_until() const;
  [[nodiscard]] bool in_breath() const { return open_.has_value(); }

 private:
  void set_clock(const ClockMark& mark);
  void start_breath(const BreathStart& start);
  void add_samples(const Samples& samples);
  void end_breath(bool complete);
  void interrupt();
  void part_neighbours();
  void hand_over(const FrameExtent& extent, bool measurable);
  void release(Breath& breath);

  EngineSettings settings_;
  Listener listener_;
  std::variant<Classifier, InflationClassifier> classifier_;
  LungAnalyser lung_;
  Episodes episodes_;
  Timeline timeline_;
  std::optional<Breath> open_;
  Frame frame_;
  bool damaged_ = false;
  std::optional<Duration> last_start_;
  std::optional<Instant> reached_;  // by the last clock mark or breath start
  std::uint64_t breaths_ = 0;
  std::list<Frame> waiting_frames_;  // of the breaths that the classifier holds
  std::list<Frame> spare_frames_;    // kept for their memory
};

}  // namespace ventgate
