#pragma once

#include "ventgate/gateway/records/streams/shares.hpp"

// Which hub's configuration of a bed is in force. Each hub has a file of its own, and may have missed a change.
namespace ventgate::gateway {

struct ConfigPrecedence {
  Instant changed_from = Instant::max();
  bool in_force = true;  // false if the bed stands otherwise than this hub says
};

// For a hub that has just taken the bed, and whose file has said `placement` as `configured` tells.
ConfigPrecedence place_taken_bed(Transaction& transaction, StreamId stream, const Placement& placement,
                                 Configured configured, Instant now);

}  // namespace ventgate::gateway
