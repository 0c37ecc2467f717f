#pragma once

#include <array>

#include "ventgate/core/summary/columns/ventmap_columns.hpp"

// The columns of what the gas that comes back says of a breath.
namespace ventgate::columns {

inline bool starts_breath(const Breath& frame) { return !frame.artifact && frame.dta != DoubleTrigger::second; }

inline std::optional<double> only_if(bool condition, double value) {
  return condition ? std::optional{value} : std::nullopt;
}

inline constexpr auto inflation = [] {
  using enum Evidence;
  using B = Breath;
  return std::to_array<Quantity>({
      {"triggers", "1", 0, "Triggers in this breath, on its first frame", definition,
       +[](const B& b) { return only_if(starts_breath(b), b.triggers); }},
      {"doubtful", "1", 0, "1 for a breath amid coughing, or one whose gas was only partly seen to come back",
       definition, +[](const B& b) { return only_if(starts_breath(b), b.doubtful ? 1 : 0); }},
      {"leak_l_min", "L/min", 1, "Mean flow of the leak that the breath is corrected for", synthetic_data,
       +[](const B& b) { return b.corrected ? only_if(!b.artifact, b.corrected->leak_l_min) : std::nullopt; }},
      {"tvi_corrected_ml", "mL", 1, "Inspired or fused volume without the leak", synthetic_data,
       +[](const B& b) { return b.corrected ? only_if(starts_breath(b), b.corrected->tvi_ml) : std::nullopt; },
       UnderLeak::corrected},
      {"starts_episode", "1", 0, "On an artifact, 1 for the first frame of its episode", definition,
       +[](const B& b) { return only_if(b.artifact.has_value(), b.starts_episode ? 1 : 0); }},
  });
}();

// Each is a column that only some effective breaths have, so that a row can sum those up alone.
inline constexpr auto selected = [] {
  using enum Evidence;
  using B = Breath;
  return std::to_array<Quantity>({
      {"tvi_single_ml", "mL", 1, "Inspired volume of a breath with one trigger", published_results,
       +[](const B& b) { return only_if(b.dta == DoubleTrigger::none, b.measured.tvi_ml); }, UnderLeak::corrected},
      {"multiple_triggers", "1", 0, "Triggers in a fused breath that has three or more", definition,
       +[](const B& b) { return only_if(b.triggers > 2, b.triggers); }},
  });
}();

}  // namespace ventgate::columns
