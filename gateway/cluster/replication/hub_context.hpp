#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "ventgate/gateway/cluster/exchange/names.hpp"
#include "ventgate/gateway/platform/nats/feed.hpp"
#include "ventgate/gateway/records/database/database.hpp"

namespace ventgate::gateway {

// What the parts of a hub share.
struct HubContext {
  Bus& bus;
  StreamKeeper& streams;
  GroupNames names;
  std::string inbox;
  Database& database;
  std::filesystem::path state_dir;
  std::string hub_id;  // of the store, so that a hub with a new disk is a new hub
};

// Makes one for a store that has none.
std::string hub_id_of(Database& database);

// Nothing for a stream that this store has never read.
std::optional<Bookmark> stored_bookmark(Transaction& transaction, const StreamFeed& feed);
void store_bookmark(Transaction& transaction, const StreamFeed& feed);

// Keeps a message that cannot be used in the folder `set-aside`, for `ventgate status` to report. Only the latest stay.
void set_aside(Transaction& transaction, const HubContext& context, const StreamEntry& entry, std::string_view reason,
               Instant now);

}  // namespace ventgate::gateway
