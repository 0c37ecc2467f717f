#pragma once

#include <optional>
#include <string>

#include "ventgate/gateway/records/streams/streams.hpp"

// What the rest of the gateway must know of beds that hubs share. Only the hub that holds one may change its rows.
namespace ventgate::gateway {

// Returns the stream of a bed that a collector publishes. A new one starts as followed.
StreamId open_shared_stream(Transaction& transaction, const std::string& bed);

// True if the bed is shared and this hub does not hold it, but only copies what its holder writes.
bool is_followed(Transaction& transaction, StreamId stream);
// Throws a usage Error if a bed is named that another hub holds.
void require_not_followed(Transaction& transaction, const std::optional<std::string>& bed);

// Notes a review for the time when this hub takes the bed, unless the holder is seen to have made it by then.
void defer_review(Transaction& transaction, StreamId stream, Instant from);
// Nothing is sent for a bed that was just taken until this has been called.
Instant take_deferred_review(Transaction& transaction, StreamId stream);

// Since when this hub's configuration has given a shared bed its present placement.
struct Configured {
  Instant since;
  bool is_change = false;  // it gave another placement before
};
// With `anew`, the placement counts as a change even if it is the same as before.
Configured note_configured(Transaction& transaction, StreamId stream, const Placement& placement, bool anew,
                           Instant now);

// A gateway that is no hub calls this, to send and correct the messages of once shared beds as its own.
void end_sharing(Database& database);

}  // namespace ventgate::gateway
