#include <array>

#include "ventgate/core/summary/catalogue.hpp"

namespace ventgate {
namespace {

template <auto Member>
std::optional<double> tallied(const Window& window) {
  return static_cast<double>(window.tally().*Member);
}

template <Stacking Grade>
std::optional<double> stacked_breaths(const Window& window) {
  return static_cast<double>(window.tally().by_stacking[static_cast<std::size_t>(Grade)]);
}

template <std::size_t Class>
std::optional<double> breaths_in_class(const Window& window) {
  const Tally tally = window.tally();
  return tally.has_volume_classes() ? std::optional{static_cast<double>(tally.by_volume_class[Class])} : std::nullopt;
}

}  // namespace

std::span<const Quantity> tallied_quantities() {
  using enum Evidence;
  using W = Window;
  static constexpr auto table = std::to_array<Quantity>({
      {"rate_per_min", "/min", 1, "Effective breaths a minute", definition,
       +[](const W& w) { return w.tally().rate_per_min(); }},
      {"minute_volume_l_min", "L/min", 2, "Volume expired a minute", definition,
       +[](const W& w) { return w.tally().minute_volume_l_min(); }, UnderLeak::expired},
      {"breaths", "1", 0, "Effective breaths", definition, tallied<&Tally::breaths>},
      {"double_triggers", "1", 0, "Fused breaths, of two triggers or more", published_results,
       tallied<&Tally::double_triggers>},
      {"stacked_mild", "1", 0, "Mildly stacked breaths", published_results, stacked_breaths<Stacking::mild>},
      {"stacked_moderate", "1", 0, "Moderately stacked breaths", published_results,
       stacked_breaths<Stacking::moderate>},
      {"stacked_severe", "1", 0, "Severely stacked breaths", published_results, stacked_breaths<Stacking::severe>},
      {"leak_breaths", "1", 0, "Breaths under a leak", definition, tallied<&Tally::leak_suspected>},
      {"artifacts", "1", 0, "Frames left out as artifacts", published_results,
       +[](const W& w) { return std::optional{static_cast<double>(w.artifacts.size())}; }},
      {"artifact_episodes", "1", 0, "Episodes of artifacts that began", definition,
       +[](const W& w) { return std::optional{static_cast<double>(w.episodes.size())}; }},
      {"doubtful_breaths", "1", 0, "Effective breaths that are doubtful", definition, tallied<&Tally::doubtful>},
      {"asynchrony_index", "%", 1, "Share of effective breaths that are double triggers or stacked", definition,
       +[](const W& w) { return w.tally().asynchrony_index_percent(); }},
      {"tvv_on_target", "1", 0, "Breaths in volume class 0", published_results, breaths_in_class<0>,
       UnderLeak::corrected},
      {"tvv_mild", "1", 0, "Breaths in volume class 1", published_results, breaths_in_class<1>, UnderLeak::corrected},
      {"tvv_moderate", "1", 0, "Breaths in volume class 2", published_results, breaths_in_class<2>,
       UnderLeak::corrected},
      {"tvv_severe", "1", 0, "Breaths in volume class 3", published_results, breaths_in_class<3>, UnderLeak::corrected},
      {"pbw_kg", "kg", 1, "Predicted body weight", definition, +[](const W& w) { return w.pbw_kg; }},
  });
  return table;
}

}  // namespace ventgate
