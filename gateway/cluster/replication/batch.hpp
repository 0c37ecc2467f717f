#pragma once

#include <string>
#include <string_view>

#include "ventgate/gateway/records/streams/streams.hpp"

// A shared bed's rows, to and from the pages of its ledger. Triggers note each change that the holder makes, whichever
// process makes it, and ignore any change to a bed that is only followed.
namespace ventgate::gateway {

void install_share_triggers(Transaction& transaction);

struct PageContent {
  std::string payload;
  std::int64_t last_change = 0;
  std::int64_t last_message = 0;  // all up to it are in this page or an earlier one
};

enum class PageReach {
  changes,     // since the last page
  whole,       // also all that must outlast the stream's `keep`
  everything,  // also the messages that are settled, for a ledger that NATS has lost
};

PageContent write_page(Transaction& transaction, StreamId stream, PageReach reach);
// The page is in the ledger.
void mark_shared(Transaction& transaction, StreamId stream, const PageContent& page);

// To a followed bed. Throws an input Error, and changes nothing, if the page is malformed.
void apply_page(Transaction& transaction, StreamId stream, const std::string& bed, std::string_view payload, bool whole,
                Instant now);

// Makes it a followed bed, and undoes what is not in the ledger. No receiver has seen any of that.
void stop_holding(Transaction& transaction, StreamId stream);

}  // namespace ventgate::gateway
