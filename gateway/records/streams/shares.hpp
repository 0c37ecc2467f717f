#pragma once

#include <optional>
#include <string>

#include "ventgate/gateway/records/streams/streams.hpp"

// What the rest of the gateway must know of beds that hubs share. Only the hub that holds one may change its rows.
namespace ventgate::gateway {

// The stream of a bed that a collector publishes. A new one starts as followed.
StreamId open_shared_stream(Transaction& transaction, const std::string& bed);

bool is_followed(Transaction& transaction, StreamId stream);
// Throws a usage Error if a bed is named that another hub holds.
void require_not_followed(Transaction& transaction, const std::optional<std::string>& bed);

// Notes a review for the time when this hub takes the bed, unless the holder is seen to have made it by then.
void defer_review(Transaction& transaction, StreamId stream, Instant from);
// Nothing is sent for a bed that was just taken until this has been called.
Instant take_deferred_review(Transaction& transaction, StreamId stream);

// Of what this hub's configuration says of a bed.
struct Configured {
  Instant since;
  bool is_change = false;  // it has said something else before
};
// With `anew`, it counts as a change even if it is the same.
Configured note_configured(Transaction& transaction, StreamId stream, const Placement& placement, bool anew,
                           Instant now);

// For a gateway that is no hub: what its store has of shared beds becomes its own, to send and to correct.
void end_sharing(Database& database);

}  // namespace ventgate::gateway
