#pragma once

#include "ventgate/core/engine/inflations/inflation.hpp"

// Gas that was in the lung comes out again.
namespace ventgate {

struct GasReturn {
  enum class Share { most, part, too_little };
  Share share = Share::too_little;
  bool final = false;  // further frames would change nothing
};

// How much of the inflation comes back in its own frames and in those after it, up to `end`. `deficit_ml` is how far
// the lung was below its resting volume at the start: that much may stay in.
GasReturn follow_gas(const Inflation& inflation, HeldFrames::const_iterator end, double deficit_ml,
                     const EngineSettings& settings);

// Where the gas went, if it did not come back.
Artifact name_of_loss(const Inflation& inflation);

}  // namespace ventgate
