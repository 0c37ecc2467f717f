#pragma once

#include <functional>
#include <vector>

#include "ventgate/core/engine/breath.hpp"
#include "ventgate/core/engine/settings.hpp"

namespace ventgate {

// Names the artifacts and asynchronies in a run of measured breaths. Breaths leave in order, each as soon as its
// class is final: only a short breath waits for the ones after it.
class Classifier {
 public:
  using Listener = std::function<void(const Breath&)>;

  Classifier(const EngineSettings& settings, Listener listener);

  // A breath that arrives as an artifact (incomplete or damaged) stays that artifact.
  void push(const Breath& breath);
  // At a gap or at the end: no next breath will come.
  void flush();

  // The oldest breath that still waits, if any.
  [[nodiscard]] const Breath* waiting() const { return waiting_.empty() ? nullptr : &waiting_.front(); }

 private:
  void release_as_suction();
  void spread_damage();
  void release();
  void watch_for_leak(Breath& breath);

  EngineSettings settings_;
  Listener listener_;
  std::vector<Breath> waiting_;
  bool in_suction_ = false;
  double trapped_ml_ = 0;
};

}  // namespace ventgate
