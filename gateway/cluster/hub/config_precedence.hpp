#pragma once

#include "ventgate/gateway/records/streams/shares.hpp"

// Which hub's configuration of a bed is in force. Each hub has a file of its own, and may have missed a change.
namespace ventgate::gateway {

struct ConfigPrecedence {
  Instant changed_from = Instant::max();
  bool in_force = true;  // false if the bed's patient, location or device is not what this hub says
};

// Weighs this hub's `placement` of a bed that it has just taken against the placements that other hubs have stored.
ConfigPrecedence place_taken_bed(Transaction& transaction, StreamId stream, const Placement& placement,
                                 Configured configured, Instant now);

}  // namespace ventgate::gateway
