#pragma once

#include "ventgate/core/engine/inflations/leak.hpp"
#include "ventgate/core/engine/settings.hpp"

// Whether there is a leak, and its size.
namespace ventgate {

struct LeakEstimate {
  enum class State { none, settling, known };
  State state = State::none;
  Leak leak;  // if it is known
};

// At the time `at`, from the frames around it, in order.
LeakEstimate estimate_leak(std::span<const GasBalance> around, Duration at, const EngineSettings& settings);

}  // namespace ventgate
