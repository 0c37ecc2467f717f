#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "ventgate/core/engine/breath.hpp"

namespace ventgate {

// Counts and sums over effective breaths, in constant memory.
struct Tally {
  std::uint64_t breaths = 0;
  std::uint64_t double_triggers = 0;  // with those of three or more triggers
  std::uint64_t asynchronous = 0;     // a double trigger, stacked, or both
  std::uint64_t leak_suspected = 0;
  std::array<std::uint64_t, 4> by_stacking{};
  std::array<std::uint64_t, 4> by_volume_class{};
  Duration duration{};
  double tve_ml = 0;
  double fused_ml = 0;
  std::uint64_t triple_triggers = 0;  // of three or more
  double triple_ml = 0;
  std::uint64_t doubtful = 0;
  std::uint64_t doubtful_fused = 0;
  std::uint64_t corrected = 0;
  double leak_sum_l_min = 0;

  void add(const Breath& effective);

  [[nodiscard]] bool has_volume_classes() const;
  // Of exactly two triggers.
  [[nodiscard]] std::uint64_t plain_double_triggers() const { return double_triggers - triple_triggers; }
  // Each is unknown with no such breath.
  [[nodiscard]] std::optional<double> mean_double_ml() const;
  [[nodiscard]] std::optional<double> mean_triple_ml() const;
  [[nodiscard]] std::optional<double> mean_leak_l_min() const;
  // All three are unknown with no breath. Rates are over the time that the breaths took, so a gap does not lower them.
  [[nodiscard]] std::optional<double> asynchrony_index_percent() const;
  [[nodiscard]] std::optional<double> rate_per_min() const;
  [[nodiscard]] std::optional<double> minute_volume_l_min() const;
};

}  // namespace ventgate
