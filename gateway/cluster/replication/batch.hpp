#pragma once

#include <string>
#include <string_view>

#include "ventgate/gateway/records/streams/streams.hpp"

// A shared bed's rows, to and from the batches of its replication log. Triggers note each change that the holder makes,
// whichever process makes it, and ignore any change to a bed that is only followed.
namespace ventgate::gateway {

void install_share_triggers(Transaction& transaction);

struct BatchContent {
  std::string payload;
  std::int64_t last_change = 0;
  std::int64_t last_message = 0;  // every message up to this one is in this batch or an earlier one
};

enum class BatchScope {
  changes,       // the rows that have changed since the last batch
  snapshot,      // also every row that a new hub needs once older batches have expired
  full_history,  // also the settled messages, after NATS has lost the log
};

BatchContent write_batch(Transaction& transaction, StreamId stream, BatchScope scope);
// Call it once the batch is in the log, so that its changes are not sent again.
void mark_shared(Transaction& transaction, StreamId stream, const BatchContent& batch);

// Applies a batch to a bed that another hub holds. Throws an input Error, and changes nothing, if it is malformed.
void apply_batch(Transaction& transaction, StreamId stream, const std::string& bed, std::string_view payload,
                 bool snapshot, Instant now);

// Makes it a followed bed, and undoes what is not in the replication log. No receiver has seen any of that.
void stop_holding(Transaction& transaction, StreamId stream);

}  // namespace ventgate::gateway
