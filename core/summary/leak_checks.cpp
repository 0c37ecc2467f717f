#include "ventgate/core/summary/leak_checks.hpp"

#include <algorithm>

#include "ventgate/core/engine/inflations/gas_balance.hpp"

namespace ventgate {

bool leak_swamps_volumes(const Window& window) {
  constexpr double most_leaked = 3;  // times what reaches the lung
  double leaked_ml = 0;
  double inspired_ml = 0;
  for (const Breath& breath : window.breaths) {
    if (breath.corrected) {
      leaked_ml += breath.corrected->leak_l_min * ml_s_in_l_min * to_seconds(breath.measured.duration());
      inspired_ml += breath.measured.tvi_ml;
    }
  }
  return leaked_ml > most_leaked * inspired_ml;
}

bool leak_hides_expiration(const Window& window) {
  return std::ranges::any_of(window.breaths,
                             [](const Breath& breath) { return breath.corrected && !breath.corrected->net_outflow; });
}

bool leak_unsettles_median(const Window& window, std::vector<double> values) {
  // With the correction's own error, a median could otherwise be over a fifth too high.
  constexpr double most_error = 1.15;
  const std::size_t middle = (values.size() - 1) / 2;
  const std::size_t unsure = window.tally().doubtful_fused + window.lost_frames.size();
  std::ranges::sort(values);
  return values[middle] > most_error * values[middle - std::min(middle, unsure)];
}

}  // namespace ventgate
