#pragma once

#include <optional>
#include <vector>

#include "ventgate/core/mechanics/lung.hpp"

namespace ventgate {

struct StressFit {
  Duration elapsed{};
  double index = 0;
  double flow_l_min = 0;
};

// The stress index over the last `StressIndexLimits::mean_span`.
class StressMean {
 public:
  void add(const StressFit& fit, const StressIndexLimits& limits);
  void forget() { recent_.clear(); }

  // These two need a fit to have been added.
  [[nodiscard]] double of_all() const;
  // Of the breaths with the latest one's flow, if enough of them agree. A machine repeats its flow; chance does not.
  [[nodiscard]] std::optional<double> of_agreeing(const StressIndexLimits& limits) const;

 private:
  std::vector<StressFit> recent_;
};

}  // namespace ventgate
