#pragma once

#include <optional>
#include <string>

#include "ventgate/adapters/simulator/settings.hpp"
#include "ventgate/core/base/time.hpp"
#include "ventgate/gateway/app/simulation/outlet.hpp"

namespace ventgate::gateway {

// A run of `ventgate simulate`.
struct Simulation {
  adapters::SimulatorSettings settings;
  std::optional<Duration> length;  // without it, until a signal
  std::optional<double> speed;     // a multiple of real time; without it, as fast as it can, and with no outlet
  std::optional<Timestamp> start;  // for a time line at the top
  std::string truth_file;
  OutletPlace waveform;  // standard output if not given
  OutletPlace replies;
  bool wait_for_reader = false;
};

void simulate(const Simulation& simulation);

}  // namespace ventgate::gateway
