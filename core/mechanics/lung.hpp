#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string_view>

#include "ventgate/core/base/time.hpp"

// What a breath says about the lung, and the limits that decide whether it says anything.
namespace ventgate {

// Why a breath gives no value.
enum class Unfit : std::uint8_t {
  artifact,
  double_trigger,
  after_gap,
  effort,
  leak,
  no_constant_flow,
  no_pause,
  unsteady_plateau,
  air_trapping,
  poor_fit,
  low_rate,
};

constexpr std::string_view name_of(Unfit reason) {
  constexpr std::array<std::string_view, 11> names{"artifact",     "double_trigger",   "after_gap", "effort",
                                                   "leak",         "no_constant_flow", "no_pause",  "unsteady_plateau",
                                                   "air_trapping", "poor_fit",         "low_rate"};
  return names.at(static_cast<std::size_t>(reason));
}

// In each of these three, `reason` is that of the first value that is missing.
struct StressIndex {
  std::optional<double> index;
  std::optional<double> recent_mean;
  std::optional<Unfit> reason;

  bool operator==(const StressIndex&) const = default;
};

struct PauseMechanics {
  std::optional<double> plateau_cmh2o;
  std::optional<double> driving_pressure_cmh2o;
  std::optional<double> compliance_ml_cmh2o;
  std::optional<double> resistance_cmh2o_s_l;
  std::optional<Unfit> reason;

  bool operator==(const PauseMechanics&) const = default;
};

// From the equation of motion. A good fit is also the evidence of a passive breath that the last two need.
struct MotionMechanics {
  std::optional<double> r_squared;
  std::optional<double> compliance_ml_cmh2o;
  std::optional<double> resistance_cmh2o_s_l;
  std::optional<double> power_j_min;
  std::optional<double> time_constant_s;
  std::optional<Unfit> reason;

  bool operator==(const MotionMechanics&) const = default;
};

struct LungResult {
  StressIndex stress;
  PauseMechanics pause;
  MotionMechanics motion;

  bool operator==(const LungResult&) const = default;
};

// Those of Sun et al., except the last two.
struct StressIndexLimits {
  double inspiration_l_min = 12;
  double flow_tolerance = 0.03;
  Duration trim = std::chrono::milliseconds{50};
  double least_share = 1.0 / 3;  // of inspiration
  double least_r = 0.95;
  Duration mean_span = std::chrono::minutes{2};
  std::size_t least_breaths = 3;
  double agreement = 0.2;  // with their median: the width of the class `linear`
};

// As strict as real ventilators' recordings allow. docs/clinicians/mechanics.md says what still passes.
struct MechanicsLimits {
  double trigger_flow_l_min = 1.5;  // flowing in before the ventilator starts
  double trigger_dip_cmh2o = 0.5;
  double volume_mismatch = 0.1;  // between TVe and TVi
  double pause_flow_l_min = 2;
  Duration shortest_pause = std::chrono::milliseconds{240};
  double plateau_drift = 0.03;   // of the driving pressure, in 0.2 s
  double trapped_share = 0.025;  // of the tidal volume
  double least_r_squared = 0.99;
};

}  // namespace ventgate
