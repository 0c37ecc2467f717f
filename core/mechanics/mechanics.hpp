#pragma once

#include <optional>
#include <vector>

#include "ventgate/core/mechanics/stress_index.hpp"

// The mechanics of a breath that the patient did not trigger and that did not leak.
// docs/clinicians/mechanics.md has the sources.
namespace ventgate {

// The last moments before a breath.
struct EndExpiration {
  double pressure_cmh2o = 0;
  double flow_l_min = 0;
  double last_flow_l_min = 0;
  double last_pressure_cmh2o = 0;
};

EndExpiration end_expiration_of(const Frame& frame);
bool is_triggered(const Frame& frame, const EndExpiration& before, const MechanicsLimits& limits);

struct PassiveBreath {
  PassiveBreath(const Frame& samples, std::size_t first_of_expiration);

  const Frame& frame;
  std::size_t x0;
  std::vector<double> volume_l;  // at each sample
};

MotionMechanics fit_motion(const PassiveBreath& breath, const MechanicsLimits& limits);
PauseMechanics measure_pause(const PassiveBreath& breath, const EndExpiration& before,
                             std::optional<SampleRange> constant_flow, const MechanicsLimits& limits);

}  // namespace ventgate
