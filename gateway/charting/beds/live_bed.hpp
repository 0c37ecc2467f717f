#pragma once

#include <memory>

#include "ventgate/gateway/charting/beds/acquisition.hpp"
#include "ventgate/gateway/charting/beds/bed.hpp"

namespace ventgate::gateway {

// Records a live bed in the store, with its placement from `now` on, and starts its capture if that is not running.
// The bed charts what its journal holds.
std::unique_ptr<Bed> open_live_bed(const ChartingContext& context, const BedConfig& bed, Acquisition& acquisition,
                                   Instant now, const Clock& clock);

}  // namespace ventgate::gateway
