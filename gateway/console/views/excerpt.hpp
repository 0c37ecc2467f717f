#pragma once

#include <vector>

#include "ventgate/core/engine/engine.hpp"
#include "ventgate/gateway/platform/json/json.hpp"

namespace ventgate::gateway {

// Some seconds of flow and pressure, with the breaths that start in them.
class Excerpt {
 public:
  // Ignores a sample that is not later than the last one.
  void add_sample(Instant time, double flow_l_min, double pressure_cmh2o);
  void add_breath(Instant start, const Breath& breath) { breaths_.emplace_back(start, breath); }
  void add_frame(Instant start, const Breath& breath, const Frame& frame);

  // Leaves out the samples and breaths outside `period`.
  [[nodiscard]] Json json(Period period = {Instant::min(), Instant::max()}) const;

 private:
  struct Point {
    Instant time;
    double flow_l_min;
    double pressure_cmh2o;
  };

  std::vector<Point> points_;
  std::vector<std::pair<Instant, Breath>> breaths_;
};

// Cuts a period out of a waveform that has a clock. It includes the samples of a breath that is still under way.
class ExcerptCutter {
 public:
  ExcerptCutter(const EngineSettings& settings, Period period);

  void push(const WaveformEvent& event);
  // Adds the breaths that still wait for later ones, as far as they can be judged now. Nothing may be pushed after it.
  void judge_waiting();
  // True once no later event can add to the period.
  [[nodiscard]] bool done() const { return engine_.settled_until() >= period_.end; }
  [[nodiscard]] const Excerpt& excerpt() const { return excerpt_; }

 private:
  void add_samples(const Samples& samples);

  Period period_;
  Excerpt excerpt_;
  Timeline timeline_;
  double rate_hz_ = 0;
  bool flushing_ = false;
  Engine engine_;
};

}  // namespace ventgate::gateway
