#pragma once

#include <cstdint>
#include <optional>

#include "ventgate/core/base/time.hpp"

namespace ventgate::adapters {

// The longest breath in real recordings has 10.3 s.
constexpr Duration longest_whole_breath = std::chrono::seconds{12};

// Tells a ventilator that sends each sample as it is taken from one that sends a breath whole at its end, as the
// PB980's manual describes. The second is silent through every breath, and that is no gap.
class Cadence {
 public:
  // Each takes the number of samples so far, and the steady time at which the marker arrived.
  void breath_began(std::uint64_t samples, Duration arrival);
  void breath_ended(std::uint64_t samples, Duration arrival);

  // Zero unless breaths come whole.
  [[nodiscard]] Duration holding_time() const;

 private:
  std::uint64_t first_sample_ = 0;
  std::optional<Duration> began_;
  std::optional<Duration> since_previous_;  // from start marker to start marker
  bool whole_breaths_ = false;
};

}  // namespace ventgate::adapters
