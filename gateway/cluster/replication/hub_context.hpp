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
  StreamProvisioner& streams;
  GroupNames names;
  std::string inbox;
  Database& database;
  std::filesystem::path state_dir;
  std::string hub_id;  // kept in the store, so that a hub with a new disk is a new hub
};

// The id that the store has for its hub. The first call draws one.
std::string hub_id_of(Database& database);

// How far this store has read the feed's stream. Nothing if it never has.
std::optional<Bookmark> stored_bookmark(Transaction& transaction, const StreamFeed& feed);
void store_bookmark(Transaction& transaction, const StreamFeed& feed);

// Keeps a dead letter, a message that cannot be used, in the folder `set-aside`, for `ventgate status` to report. Only
// the latest hundred stay.
void set_aside(Transaction& transaction, const HubContext& context, const StreamEntry& entry, std::string_view reason,
               Instant now);

}  // namespace ventgate::gateway
