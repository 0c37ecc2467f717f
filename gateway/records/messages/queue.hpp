#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "ventgate/gateway/records/messages/message_state.hpp"
#include "ventgate/gateway/records/messages/outbox.hpp"

// What a person can do with the outbox. It all goes through the store, so a running gateway need not be told.
namespace ventgate::gateway {

// What a person can select messages by: a state, a dispute in any state, or nothing in particular.
enum class StateFilter { waiting, set_aside, disputed, delivered, discarded, cancelled, all };

constexpr auto spellings(StateFilter /*any*/) {
  return std::to_array<Spelling<StateFilter>>({
      {StateFilter::waiting, spelling_of(MessageState::waiting)},
      {StateFilter::set_aside, spelling_of(MessageState::set_aside)},
      {StateFilter::disputed, spelling_of(CorrectionStatus::disputed)},
      {StateFilter::delivered, spelling_of(MessageState::delivered)},
      {StateFilter::discarded, spelling_of(MessageState::discarded)},
      {StateFilter::cancelled, spelling_of(MessageState::cancelled)},
      {StateFilter::all, "all"},
  });
}

std::vector<std::string_view> state_filter_words();

struct Selection {
  std::vector<std::string> ids;  // none for any
  std::optional<std::string> destination;
  std::optional<std::string> bed;
  std::optional<StateFilter> state;  // none for the waiting, set-aside and disputed, unless ids are given
};

struct QueuedMessage {
  std::int64_t seq = 0;
  std::string id;
  std::string destination;
  std::string bed;
  StreamId stream = 0;
  Period period;
  mapping::PatientId patient;
  std::string profile;
  CorrectionStatus correction_status = CorrectionStatus::charted;
  MessageState state = MessageState::waiting;
  Instant made;
  std::int64_t attempts = 0;
  std::string reason;
  std::string reply;
};

// Throws a usage Error if the store has never had the selection's bed or destination.
void require_known(Transaction& transaction, const Selection& selection);

// Returns the oldest first. Throws a usage Error if the selection names an unknown id, bed or destination.
std::vector<QueuedMessage> find_messages(Transaction& transaction, const Selection& selection, std::int64_t most);

struct MessageSearch {
  std::optional<std::string> destination;
  std::optional<std::string> bed;
  std::optional<StateFilter> state;  // none for any; never `all`
  std::optional<std::string> id;
  Period period{Instant::min(), Instant::max()};  // that the message's window overlaps
  std::int64_t before_seq = std::numeric_limits<std::int64_t>::max();
};

// Returns the newest first. An unknown id, bed or destination finds nothing.
std::vector<QueuedMessage> search_messages(Transaction& transaction, const MessageSearch& search, int most);

// Returns the oldest first, of one bed or of all.
std::vector<QueuedMessage> disputed_messages(Transaction& transaction, const std::optional<std::string>& bed);

// The next three return how many messages they changed. They throw a usage Error if a message that is named by its id
// does not allow the change.

// Puts set-aside messages back in their place in the queue, and ends the destinations' waits.
int retry_messages(Transaction& transaction, const Selection& selection);
// Has set-aside messages made again, under the profile that the gateway now has.
int rebuild_messages(Transaction& transaction, const Selection& selection, Instant now);
// A withdrawal is discarded only if it is named by its id, since without it a wrong value stays on a chart.
int discard_messages(Transaction& transaction, const Selection& selection, Instant now);

void set_paused(Transaction& transaction, const std::string& destination, bool paused);
// Gives up charting a bed's held periods that have ended by `until`. Returns how many.
int discard_held(Transaction& transaction, const Selection& selection, Instant until);

}  // namespace ventgate::gateway
