#pragma once

#include <optional>
#include <vector>

#include "ventgate/core/waveform/waveform.hpp"

namespace ventgate::adapters {

// Notices a recording of an infant. It measures each inflow that pressure drives, whether or not a breath starts there.
class SmallBreathCheck {
 public:
  void push(const WaveformEvent& event);

  // The usual volume, if nearly all are too small for an adult.
  [[nodiscard]] std::optional<double> small_volume_ml() const;

 private:
  void add(double flow_l_min, double pressure_cmh2o);

  double rate_hz_ = 0;
  double inflow_ml_ = 0;
  std::optional<double> before_cmh2o_;
  double rise_cmh2o_ = 0;
  std::vector<double> small_ml_;
  std::size_t adult_breaths_ = 0;
};

}  // namespace ventgate::adapters
