#pragma once

#include "ventgate/gateway/charting/beds/bed.hpp"

namespace ventgate::gateway {

class Hub;

// Records in the store a bed that a collector publishes, and returns it. It is charted from the hub's replica of the
// journal while the hub holds it.
std::unique_ptr<Bed> open_hub_bed(const ChartingContext& context, const BedConfig& bed, Hub& hub, Instant now);

}  // namespace ventgate::gateway
