#pragma once

#include <memory>

#include "ventgate/gateway/charting/beds/bed.hpp"

namespace ventgate::gateway {

// Records in the store a bed that replays a recording, and returns it. Throws if the recording cannot be read or timed.
// The settings must outlive the bed.
std::unique_ptr<Bed> open_replay_bed(const ChartingContext& context, const BedConfig& bed,
                                     const ReplaySettings& settings, Instant now);

}  // namespace ventgate::gateway
