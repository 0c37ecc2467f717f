#pragma once

#include <optional>

#include "ventgate/core/engine/breath.hpp"
#include "ventgate/core/mechanics/mechanics.hpp"
#include "ventgate/core/mechanics/stress_mean.hpp"

namespace ventgate {

// Gives each classified frame, in order, its stress index and mechanics, or the reasons why it has none.
class LungAnalyser {
 public:
  // Without `guards`, every fit counts towards the mean stress index, as in the published method.
  LungAnalyser(const StressIndexLimits& stress, const MechanicsLimits& mechanics, bool guards = true)
      : stress_(stress), mechanics_(mechanics), guards_(guards) {}

  LungResult analyse(const Breath& breath, const Frame& frame);
  // The next frame does not follow on from the last.
  void forget();

 private:
  std::optional<double> recent_mean(const Breath& breath, const StressFit& fit);
  [[nodiscard]] std::optional<Unfit> unfit_for_mechanics(const Breath& breath) const;

  // A patient who has just triggered may be helping with the timed breaths too, where it is hard to see.
  static constexpr int breaths_in_doubt = 3;

  StressIndexLimits stress_;
  MechanicsLimits mechanics_;
  bool guards_;
  std::optional<EndExpiration> before_;
  StressMean recent_;
  int active_for_ = 0;  // this many breaths, the present one included
};

}  // namespace ventgate
