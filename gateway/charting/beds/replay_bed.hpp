#pragma once

#include <memory>

#include "ventgate/gateway/charting/beds/bed.hpp"

namespace ventgate::gateway {

// Throws if the recording cannot be read or timed. The settings must outlive the bed.
std::unique_ptr<Bed> make_replay_bed(const ChartingContext& context, const BedConfig& bed,
                                     const ReplaySettings& settings, Now now);

}  // namespace ventgate::gateway
