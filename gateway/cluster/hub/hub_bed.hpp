#pragma once

#include "ventgate/gateway/charting/beds/bed.hpp"

namespace ventgate::gateway {

class Hub;

// A bed that a collector publishes. It is charted from the hub's copy of the journal while the hub holds it.
std::unique_ptr<Bed> make_hub_bed(const ChartingContext& context, const BedConfig& bed, Hub& hub, Instant now);

}  // namespace ventgate::gateway
