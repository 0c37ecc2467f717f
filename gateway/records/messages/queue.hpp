#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "ventgate/gateway/platform/json/json.hpp"
#include "ventgate/gateway/records/messages/outbox.hpp"

// What a person can do with the outbox. It all goes through the store, so a running gateway need not be told.
namespace ventgate::gateway {

struct Selection {
  std::vector<std::string> ids;  // none for any
  std::optional<std::string> destination;
  std::optional<std::string> bed;
  std::optional<std::string> state;  // none for those that are not done with; "all" for any
};

struct QueuedMessage {
  std::int64_t seq = 0;
  std::string id;
  std::string destination;
  std::string bed;
  Period period;
  mapping::PatientId patient;
  std::string profile;
  std::string correction_status;
  std::string state;
  Instant made;
  std::int64_t attempts = 0;
  std::string reason;
  std::string reply;
};

// Oldest first. Throws a usage Error if the store has never had an id, a bed or a destination that is named.
std::vector<QueuedMessage> find_messages(Transaction& transaction, const Selection& selection, std::int64_t most);

struct MessageSearch {
  std::optional<std::string> destination;
  std::optional<std::string> bed;
  std::optional<std::string> state;  // or "disputed"
  std::optional<std::string> id;
  Period period{Instant::min(), Instant::max()};  // that the message's window overlaps
  std::int64_t before_seq = std::numeric_limits<std::int64_t>::max();
};

// Newest first, in any state. A name that the store has never had finds nothing.
std::vector<QueuedMessage> search_messages(Transaction& transaction, const MessageSearch& search, int most);

// Each of these returns how many messages it changed, and throws a usage Error if one that is named by its id cannot
// be changed so.

// Puts set-aside messages back in their place in the queue, and ends the destinations' waits.
int retry_messages(Transaction& transaction, const Selection& selection);
// Has set-aside messages made again, under the profile that the gateway now has.
int rebuild_messages(Transaction& transaction, const Selection& selection, Instant now);
// A withdrawal goes only if it is named by its id, since a wrong value then stays on a chart.
int discard_messages(Transaction& transaction, const Selection& selection, Instant now);

void set_paused(Transaction& transaction, const std::string& destination, bool paused);
// Gives up charting a bed's held periods that have ended by `until`. Returns how many.
int discard_held(Transaction& transaction, const Selection& selection, Instant until);

std::string queue_text(const std::vector<QueuedMessage>& messages, Instant now);
// Without the content or the patient.
Json message_facts(const QueuedMessage& message);
// The same as one line.
std::string message_json(const QueuedMessage& message);
std::string message_text(const QueuedMessage& message, std::string_view content, Instant now);

}  // namespace ventgate::gateway
