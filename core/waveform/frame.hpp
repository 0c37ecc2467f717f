#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "ventgate/core/base/time.hpp"

namespace ventgate {

// The samples from one breath start to its end.
struct Frame {
  double rate_hz = 0;
  std::vector<double> flow_l_min;
  std::vector<double> pressure_cmh2o;

  [[nodiscard]] std::size_t size() const { return flow_l_min.size(); }
  [[nodiscard]] Duration duration_of(std::size_t samples) const {
    return from_seconds(static_cast<double>(samples) / rate_hz);
  }
  // At least one, so that rules written for 50 Hz keep a meaning at any rate.
  [[nodiscard]] std::size_t samples_in(Duration duration) const {
    return static_cast<std::size_t>(std::max<std::int64_t>(1, nearest_whole(to_seconds(duration) * rate_hz)));
  }
};

}  // namespace ventgate
