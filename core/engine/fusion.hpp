#pragma once

#include <optional>

#include "ventgate/core/engine/breath.hpp"
#include "ventgate/core/engine/settings.hpp"

// The volume that the lung really got, and its class.
namespace ventgate {

double fused_tvi_ml(const Measurements& first, const Measurements& second);

// Turns classified frames into effective breaths, which hold what may be charted. An artifact gives none. Two or more
// triggers give one, whose `dta` is `first`. Under a leak, its inspired volume and times are the corrected ones.
class Fuser {
 public:
  std::optional<Breath> push(const Breath& breath);

 private:
  std::optional<Breath> first_;
  int frames_due_ = 0;
};

enum class Sex { female, male };

// The formula is for adults, and means nothing outside these heights.
constexpr double shortest_adult_cm = 120;
constexpr double tallest_adult_cm = 230;

// Nothing for a height outside that range.
std::optional<double> predicted_body_weight_kg(Sex sex, double height_cm);

// Sets `tvi_ml_kg` and `tvv`, or clears them when there is no weight.
void grade_volume(Breath& breath, std::optional<double> pbw_kg, const VolumeLimits& limits);

}  // namespace ventgate
