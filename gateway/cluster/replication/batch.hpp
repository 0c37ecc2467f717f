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
  std::int64_t last_message = 0;  // all up to it are in this batch or an earlier one
};

enum class BatchScope {
  changes,     // since the last batch
  whole,       // also all that must outlast the stream's `keep`
  everything,  // also the messages that are settled, for a replication log that NATS has lost
};

BatchContent write_batch(Transaction& transaction, StreamId stream, BatchScope scope);
// The batch is in the replication log.
void mark_shared(Transaction& transaction, StreamId stream, const BatchContent& batch);

// To a followed bed. Throws an input Error, and changes nothing, if the batch is malformed.
void apply_batch(Transaction& transaction, StreamId stream, const std::string& bed, std::string_view payload,
                 bool whole, Instant now);

// Makes it a followed bed, and undoes what is not in the replication log. No receiver has seen any of that.
void stop_holding(Transaction& transaction, StreamId stream);

}  // namespace ventgate::gateway
