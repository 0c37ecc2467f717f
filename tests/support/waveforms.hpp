#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ventgate/core/engine/engine.hpp"

namespace ventgate::support {

// For times that a test spells out.
Instant at(std::string_view iso);

// Square flow in and then out at 50 Hz, with 20 cmH2O in inspiration and 5 in expiration.
struct SquareBreath {
  int in_samples = 50;
  int out_samples = 100;
  double in_l_min = 30;
  double out_l_min = -15;

  [[nodiscard]] Frame frame() const;
  // As a PB840 sends it.
  [[nodiscard]] std::string wire(int number) const;
};

// The first breath of a double trigger.
constexpr SquareBreath unexhaled{.out_samples = 5};
// The second, in which the gas of both comes out.
constexpr SquareBreath exhales_two{.out_l_min = -29};

// An engine that keeps what it gives.
class EngineRun {
 public:
  explicit EngineRun(const EngineSettings& settings = {});

  void push(const WaveformEvent& event) { engine_.push(event); }
  WaveformSink sink();
  // Without its end mark.
  void start(const SquareBreath& breath);
  void breathe(const SquareBreath& breath, int times = 1);

  [[nodiscard]] const Engine& engine() const { return engine_; }
  [[nodiscard]] const std::vector<Breath>& breaths() const { return breaths_; }
  // A word a breath: its artifact, "1" or "2" in a double trigger, or else "-".
  [[nodiscard]] std::string classes() const;

 private:
  std::vector<Breath> breaths_;
  Engine engine_;
};

}  // namespace ventgate::support
