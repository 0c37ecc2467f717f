#pragma once

#include <memory>

#include "ventgate/gateway/charting/beds/acquisition.hpp"
#include "ventgate/gateway/charting/beds/bed.hpp"

namespace ventgate::gateway {

// A bed that captures its ventilator into a journal, and charts what the journal holds. Its placement counts from
// `now`.
std::unique_ptr<Bed> make_live_bed(const ChartingContext& context, const BedConfig& bed, Acquisition& acquisition,
                                   Instant now, const Clock& clock);

}  // namespace ventgate::gateway
