#pragma once

#include <optional>
#include <vector>

#include "ventgate/core/engine/inflations/leak_estimate.hpp"

namespace ventgate {

// Gives each frame, in order, its leak. That is at once while the volumes balance, and otherwise when the frames within
// `LeakLimits::reach` after it have come. It remembers no further back than that either, so reading a journal again
// from any earlier point gives the same answers.
class LeakTracker {
 public:
  // The settings must outlive it.
  explicit LeakTracker(const EngineSettings& settings) : settings_(&settings) {}

  // A frame that is not `measurable` counts for nothing.
  void push(const GasBalance& frame, bool measurable);
  // For the oldest frame that has had none, if it can be told. With `last`, no further frame is waited for.
  std::optional<LeakEstimate> next(bool last);

 private:
  struct Entry {
    GasBalance balance;
    bool counts = false;
    // Beyond the tolerance. Whole microlitres add up the same wherever the sum began.
    std::int64_t shortfall_ul = 0;
  };

  const EngineSettings* settings_;
  std::vector<Entry> entries_;
  std::size_t first_ = 0;  // within reach of the last frame that was asked for
  std::size_t next_ = 0;
  std::int64_t before_ul_ = 0;  // from `first_` up to `next_`
};

}  // namespace ventgate
