#pragma once

#include <optional>
#include <span>

#include "ventgate/core/engine/breath.hpp"
#include "ventgate/core/signal/lanes.hpp"
#include "ventgate/core/waveform/frame.hpp"

namespace ventgate {

constexpr double ml_s_in_l_min = 1000.0 / 60;

// What one frame adds to the balance of gas in and out, and what a leak would have had to work with.
struct GasBalance {
  Duration start{};  // as Breath::elapsed
  Duration duration{};
  double in_ml = 0;
  double net_ml = 0;         // in less out
  double pressure_area = 0;  // of the pressure above zero, in cmH2O·s
  double root_area = 0;      // of its square root
  double end_flow_l_min = 0;
  double end_pressure_cmh2o = 0;
  bool has_expiration = false;   // long enough to come near the resting volume
  bool ends_in_trigger = false;  // flow turns upwards at the end, as the patient draws the next breath
  bool open_circuit = false;     // gas went in with no pressure behind it, and did not come out in this frame
  bool below_ambient = false;    // gas was lost while something drew the pressure below zero
};

struct BalanceSum {
  double seconds = 0;
  double in_ml = 0;
  double net_ml = 0;
  double pressure_area = 0;
  double root_area = 0;

  void add(const GasBalance& frame, double sign = 1);
};

BalanceSum sum_of(std::span<const GasBalance> frames);

// Of a frame's samples.
struct FrameExtent {
  Extent flow_l_min;
  Extent pressure_cmh2o;
};

// `breath` holds the frame's measurements.
GasBalance gas_balance(const Breath& breath, const Frame& frame, const FrameExtent& extent);

// In less out, over the whole frame or its first part.
double net_volume_ml(const Frame& frame, std::optional<Duration> part = {});

}  // namespace ventgate
