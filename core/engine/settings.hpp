#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <optional>

#include "ventgate/core/base/time.hpp"
#include "ventgate/core/mechanics/lung.hpp"

// The defaults are those of Adams et al., Sci Rep 7:14980 (2017), Table S2, unless a comment gives another reason.
namespace ventgate {

struct SuctionLimits {
  std::size_t short_breaths = 2;  // in a row, and one more breath after them
};

struct CoughLimits {
  Duration i_time = std::chrono::milliseconds{200};
  double ipauc = 5;
  double pif_l_min = 20;
};

struct DisconnectLimits {
  double tvi_ml = 2000;
  double ipauc = 5;
};

struct DoubleTriggerLimits {
  double ratio = 0.25;  // TVe/TVi
  double small_breath_ratio = 0.5;
  double small_breath_tve_ml = 125;
};

struct StackingLimits {
  double mild_below = 0.9;  // TVe/TVi
  double moderate_below = 0.66;
  double severe_below = 0.33;
};

// Beyond anything real: recordings reach -300 L/min, and -43 cmH2O in suction.
struct SampleLimits {
  double flow_l_min = 400;
  double lowest_cmh2o = -100;
  double highest_cmh2o = 150;
};

// The next two go beyond the paper. docs/clinicians/methods.md has the rules and the evidence.
struct InflationLimits {
  // A third of an adult's dead space, and less than the tubing takes up.
  double false_trigger_ml = 50;
  // Less than this share out in this time is a held breath. Any open airway lets out far more.
  Duration longest_pause = std::chrono::milliseconds{700};
  double pause_ratio = 0.1;
  // Stacked gas is out within a few breaths.
  Duration return_time = std::chrono::seconds{10};
  // Shares of the inflation's volume that must come back. Between the first and the others, it is doubtful.
  double sure_return = 0.75;
  double least_return = 0.5;
  double least_fused_return = 0.65;  // half would be the last breath alone
  // Above this volume as measured, that share must be seen at the sensor, with no allowance for anything.
  double large_ml = 800;
  double least_seen_return = 0.3;
  // Twice the longest inspiration that pressure support allows. Triggers that go on for longer feed a catheter.
  Duration longest = std::chrono::seconds{10};
};

struct LeakLimits {
  double tolerance = 0.1;                       // of the inflow: two healthy flow sensors disagree by this much
  Duration reach = std::chrono::seconds{30};    // to either side of a breath, so some 20 breaths in all
  Duration stretch = std::chrono::seconds{10};  // long enough to even out stacked breaths
  double least_l_min = 1;                       // less moves a tidal volume by under 20 mL
  double change_l_min = 3;                      // about a tenth of a tidal volume in one inspiration
};

enum class RuleSet : std::uint8_t {
  inflations,  // judged by the gas that comes back
  published,   // judged by the shape of each frame
};

// The upper ends of volume classes 0, 1 and 2, in mL per kg of predicted body weight.
using VolumeLimits = std::array<double, 3>;

struct EngineSettings {
  Duration short_e_time = std::chrono::milliseconds{300};
  SuctionLimits suction;
  CoughLimits cough;
  DisconnectLimits disconnect;
  DoubleTriggerLimits double_trigger;
  StackingLimits stacking;
  VolumeLimits volume_classes{6.5, 8.5, 11.5};
  StressIndexLimits stress_index;
  MechanicsLimits mechanics;

  // The artifacts that the paper lacks and a chart needs: incomplete, damaged and no_inspiration.
  // Without them, only the published rules apply, whatever `rules` says.
  bool guards = true;
  SampleLimits samples;
  // About an adult's inspiratory capacity. More than this cannot have stayed in the chest.
  double leak_trapped_ml = 3000;
  // Twice the longest apnoea that a ventilator can be set to allow. A longer breath is cut here, as incomplete.
  Duration longest_breath = std::chrono::minutes{2};

  std::optional<double> pbw_kg;

  RuleSet rules = RuleSet::inflations;
  InflationLimits inflation;
  LeakLimits leak;

  [[nodiscard]] bool judges_inflations() const { return guards && rules == RuleSet::inflations; }
};

}  // namespace ventgate
