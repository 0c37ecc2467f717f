#pragma once

#include <span>

#include "ventgate/core/engine/inflations/gas_balance.hpp"

// How a leak goes with pressure. That decides how much of it flows in inspiration.
namespace ventgate {

// Its flow is `orifice` times the root of pressure, plus `laminar` times pressure. A negative `orifice` makes a leak
// that opens only above some pressure, as a cuff's does.
struct Leak {
  double orifice = 0;
  double laminar = 0;
  double mean_l_min = 0;
  bool flows_between_breaths = false;  // plainly, above any trigger flow

  [[nodiscard]] double flow_l_min(double pressure_cmh2o) const;
  [[nodiscard]] Frame taken_from(Frame frame) const;
};

// The leak of this mean flow that best explains the frames. They must have some pressure above zero.
Leak fit_leak(double mean_l_min, std::span<const GasBalance> frames);

}  // namespace ventgate
