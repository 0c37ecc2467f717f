#include "ventgate/gateway/records/messages/queue.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/platform/json/json.hpp"
#include "ventgate/gateway/records/streams/shares.hpp"

namespace ventgate::gateway {
namespace {

void require_among(const std::vector<std::string>& names, std::string_view kind,
                   const std::optional<std::string>& name) {
  if (name && std::ranges::count(names, *name) == 0) {
    const std::vector<std::string_view> choices(names.begin(), names.end());
    throw Error(ErrorKind::usage, fmt::format("unknown {} {}{}", kind, quote(*name), suggest(*name, choices)));
  }
}

constexpr std::string_view select_queued =
    "SELECT seq, id, destination, bed, stream, period_start, period_end, patient, authority, profile, standing, state,"
    " made, attempts, reason, reply";

QueuedMessage queued_message_in(const Row& row) {
  return {row.integer(0),
          row.text(1),
          row.text(2),
          row.text(3),
          row.integer(4),
          row.period(5),
          {row.text(7), row.text(8)},
          row.text(9),
          row.word<CorrectionStatus>(10).value_or(CorrectionStatus::unknown),
          row.word<MessageState>(11).value_or(MessageState::unknown),
          row.time(12),
          row.integer(13),
          row.text(14),
          row.text(15)};
}

// Calls `change` for each selected message that `allows` accepts, except those of beds that another hub holds.
template <class Allows, class Change>
int change_messages(Transaction& transaction, const Selection& selection, std::string_view verb, Allows allows,
                    Change change) {
  require_not_followed(transaction, selection.bed);
  std::vector<QueuedMessage> messages = find_messages(transaction, selection, -1);
  std::erase_if(messages, [&](const QueuedMessage& message) {
    require_not_followed(transaction, selection.ids.empty() ? std::nullopt : std::optional{message.bed});
    return is_followed(transaction, message.stream);
  });
  for (const std::string& id : selection.ids) {
    // Two destinations may each have a message of this id.
    if (std::ranges::none_of(messages, [&](const auto& message) { return message.id == id && allows(message); })) {
      const QueuedMessage named = find_messages(transaction, {.ids = {id}}, -1).front();
      throw Error(ErrorKind::usage, fmt::format("message {} is {} and {}, so it cannot be {}; nothing was changed", id,
                                                spelling_of(named.state), spelling_of(named.correction_status), verb));
    }
  }
  std::erase_if(messages, [&](const QueuedMessage& message) { return !allows(message); });
  std::ranges::for_each(messages, change);
  return static_cast<int>(messages.size());
}

}  // namespace

std::vector<std::string_view> state_filter_words() {
  return mapping::to_vector<std::string_view>(spellings(StateFilter{}), &Spelling<StateFilter>::word);
}

void require_known(Transaction& transaction, const Selection& selection) {
  require_among(all_destinations(transaction), "destination", selection.destination);
  require_among(all_beds(transaction), "bed", selection.bed);
}

std::vector<QueuedMessage> find_messages(Transaction& transaction, const Selection& selection, std::int64_t most) {
  require_known(transaction, selection);
  // Each condition is spelt so that it can use an index.
  std::string which = "(state = ?3 OR ?3 = 'all')";
  if (!selection.ids.empty()) {
    which = "(?3 IS NULL OR " + which + ") AND id IN (SELECT value FROM json_each(?5))";
  } else if (!selection.state) {
    which =
        "seq IN (SELECT seq FROM messages WHERE destination IN (SELECT id FROM destinations) AND state IN"
        " ('waiting', 'set_aside') UNION SELECT seq FROM messages WHERE standing = 'disputed')";
  } else if (selection.state == StateFilter::disputed) {
    which = "standing = 'disputed'";
  }
  // The unused column ?5 lets every form of the statement take the same five parameters.
  std::vector<QueuedMessage> messages = transaction.all(
      fmt::format("{}, ?5 FROM messages WHERE destination IN (SELECT id FROM destinations WHERE ?1 IS NULL OR id = ?1)"
                  " AND (?2 IS NULL OR bed = ?2) AND {} ORDER BY seq LIMIT ?4",
                  select_queued, which),
      {selection.destination, selection.bed, selection.state, selection.ids.empty() ? most : -1,
       Json::array_of(selection.ids, Json::string).write()},
      queued_message_in);
  for (const std::string& id : selection.ids) {
    if (std::ranges::count(messages, id, &QueuedMessage::id) == 0) {
      throw Error(ErrorKind::usage,
                  fmt::format("there is no message {}; a delivered one is kept for `keep_messages`", quote(id)));
    }
  }
  return messages;
}

std::vector<QueuedMessage> search_messages(Transaction& transaction, const MessageSearch& search, int most) {
  // This repeats a condition below in a form that can use an index.
  std::string narrowing;
  if (search.id || search.state) {
    narrowing = search.state == StateFilter::disputed
                    ? " AND standing = 'disputed'"
                    : fmt::format(" AND destination IN (SELECT id FROM destinations) AND {}",
                                  search.id ? "id = ?4" : "state = ?3");
  }
  return transaction.all(
      fmt::format("{} FROM messages WHERE (?1 IS NULL OR destination = ?1) AND (?2 IS NULL OR bed = ?2)"
                  " AND (?3 IS NULL OR ?3 IN (state, standing)) AND (?4 IS NULL OR id = ?4)"
                  " AND period_end > ?5 AND period_start < ?6 AND seq < ?7{} ORDER BY seq DESC LIMIT ?8",
                  select_queued, narrowing),
      {search.destination, search.bed, search.state, search.id, search.period.start, search.period.end,
       search.before_seq, most},
      queued_message_in);
}

std::vector<QueuedMessage> disputed_messages(Transaction& transaction, const std::optional<std::string>& bed) {
  return transaction.all(fmt::format("{} FROM messages INDEXED BY messages_disputed"
                                     " WHERE standing = 'disputed' AND (?1 IS NULL OR bed = ?1) ORDER BY seq",
                                     select_queued),
                         {bed}, queued_message_in);
}

int retry_messages(Transaction& transaction, const Selection& selection) {
  const int count = change_messages(
      transaction, selection, "retried",
      [](const QueuedMessage& message) {
        return message.state != MessageState::delivered && message.state != MessageState::cancelled &&
               message.correction_status != CorrectionStatus::withdrawn &&
               message.correction_status != CorrectionStatus::disputed;
      },
      [&](const QueuedMessage& message) {
        transaction.run("UPDATE messages SET state = 'waiting' WHERE seq = ?", {message.seq});
      });
  transaction.run("UPDATE destinations SET nudges = nudges + 1 WHERE ?1 IS NULL OR id = ?1", {selection.destination});
  return count;
}

int rebuild_messages(Transaction& transaction, const Selection& selection, Instant now) {
  return change_messages(
      transaction, selection, "rebuilt",
      [](const QueuedMessage& message) {
        return message.state == MessageState::set_aside && message.correction_status == CorrectionStatus::charted;
      },
      [&](const QueuedMessage& message) {
        // What was refused whole needs no withdrawal, which the receiver would only refuse in its turn.
        transaction.run("UPDATE messages SET exposures = exposures - refusals WHERE seq = ?", {message.seq});
        take_back(transaction, message.seq, now, "waits to be rebuilt");
        ask_for_backfill(transaction, message.stream);
      });
}

int discard_messages(Transaction& transaction, const Selection& selection, Instant now) {
  return change_messages(
      transaction, selection, "discarded",
      [&](const QueuedMessage& message) {
        return (message.state == MessageState::waiting || message.state == MessageState::set_aside) &&
               (message.correction_status != CorrectionStatus::withdrawal || !selection.ids.empty());
      },
      [&](const QueuedMessage& message) {
        transaction.run("UPDATE messages SET state = 'discarded', settled = ? WHERE seq = ?", {now, message.seq});
      });
}

void set_paused(Transaction& transaction, const std::string& destination, bool paused) {
  require_known(transaction, {.destination = destination});
  transaction.run("UPDATE destinations SET paused = ?, nudges = nudges + 1 WHERE id = ?", {paused, destination});
}

int discard_held(Transaction& transaction, const Selection& selection, Instant until) {
  require_known(transaction, selection);
  require_not_followed(transaction, selection.bed);
  // Alerts that are held would be listed again, unless they are behind their log's horizon.
  transaction.run(
      "UPDATE alert_reviews SET horizon = coalesce((SELECT max(period_end) FROM held WHERE held.stream = "
      "alert_reviews.stream AND held.destination = alert_reviews.destination AND period_end <= ?3), horizon)"
      " WHERE stream IN (SELECT id FROM streams WHERE ?1 IS NULL OR bed = ?1) AND (?2 IS NULL OR destination = ?2)",
      {selection.bed, selection.destination, until});
  return transaction.run(
      "DELETE FROM held WHERE stream IN (SELECT id FROM streams WHERE ?1 IS NULL OR bed = ?1)"
      " AND (?2 IS NULL OR destination = ?2) AND period_end <= ?3",
      {selection.bed, selection.destination, until});
}

}  // namespace ventgate::gateway
