#include "ventgate/gateway/records/messages/outbox.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/base/escape.hpp"

namespace ventgate::gateway {

std::optional<std::int64_t> store_device_resources(Transaction& transaction, const std::string& content) {
  if (content.empty()) {
    return std::nullopt;
  }
  if (const auto known = transaction.integer("SELECT id FROM preambles WHERE content = ?", {content})) {
    return known;
  }
  transaction.run("INSERT INTO preambles (content) VALUES (?)", {content});
  return transaction.last_row_id();
}

std::string_view stored_name(mapping::Format format) { return format == mapping::Format::fhir ? "fhir" : "hl7v2"; }

bool enqueue(Transaction& transaction, const Envelope& envelope, const mapping::Message& message, Instant now) {
  const int added = transaction.run(
      "INSERT INTO messages (destination, id, bed, stream, period_start, period_end, patient, authority, revision,"
      " format, profile, preamble, standing, state, made)"
      " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 'waiting', ?) ON CONFLICT (destination, id) DO NOTHING",
      {envelope.destination, message.id, envelope.bed, envelope.stream, envelope.period.start, envelope.period.end,
       envelope.patient.id, envelope.patient.authority, envelope.revision, stored_name(envelope.format),
       envelope.profile,
       envelope.device_resources ? envelope.device_resources
                                 : store_device_resources(transaction, message.device_resources),
       envelope.withdrawal ? "withdrawal" : "charted", now});
  if (added > 0) {
    transaction.run("INSERT INTO bodies VALUES (?, ?)", {transaction.last_row_id(), message.body});
  }
  return added > 0;
}

mapping::Message load_message(Transaction& transaction, std::int64_t seq) {
  mapping::Message message;
  transaction.each(
      "SELECT messages.id, bodies.content, preambles.content FROM messages JOIN bodies USING (seq)"
      " LEFT JOIN preambles ON preambles.id = preamble WHERE seq = ?",
      {seq}, [&](const Row& row) {
        message = {row.text(0), row.text(1), row.text(2)};
      });
  return message;
}

int next_revision(Transaction& transaction, const Envelope& envelope) {
  const Period& period = envelope.period;
  const auto last = transaction.integer(
      "SELECT max(revision) FROM spent_revisions"
      " WHERE stream = ? AND period_end > ? AND period_end < ? AND period_start < ?"
      " AND destination = ? AND patient = ? AND authority = ?",
      {envelope.stream, period.start, period.end + longest_period, period.end, envelope.destination,
       envelope.patient.id, envelope.patient.authority});
  return last ? static_cast<int>(*last) + 1 : 0;
}

std::vector<Claim> next_waiting(Transaction& transaction, const std::string& destination,
                                std::span<const std::string> resting_beds, int most, bool with_lease) {
  std::vector<std::string> resting(resting_beds.size());
  std::ranges::transform(resting_beds, resting.begin(), mapping::json_text);
  std::vector<Claim> claims;
  transaction.each(
      "SELECT seq, bed, sendable, messages.id, bodies.content, preambles.content FROM messages"
      " LEFT JOIN shares USING (stream) CROSS JOIN bodies USING (seq) LEFT JOIN preambles ON preambles.id = preamble"
      " WHERE destination = ? AND state = 'waiting' AND bed NOT IN (SELECT value FROM json_each(?))"
      " AND standing <> 'disputed' AND (sendable IS NULL OR (? AND seq <= sendable AND review_from IS NULL))"
      " ORDER BY seq LIMIT ?",
      {destination, fmt::format("[{}]", fmt::join(resting, ",")), with_lease ? 1 : 0, most}, [&](const Row& row) {
        claims.push_back({row.integer(0), row.text(1), {row.text(3), row.text(4), row.text(5)}, row.has(2)});
      });
  return claims;
}

void note_possible_delivery(Transaction& transaction, std::span<const Claim> claims) {
  std::vector<std::int64_t> numbers(claims.size());
  std::ranges::transform(claims, numbers.begin(), &Claim::seq);
  if (!numbers.empty()) {
    transaction.run("UPDATE messages SET exposures = exposures + 1 WHERE seq IN (SELECT value FROM json_each(?))",
                    {fmt::format("[{}]", fmt::join(numbers, ","))});
  }
}

void settle(Transaction& transaction, std::int64_t seq, const Outcome* outcome, Instant now) {
  using enum Outcome::Kind;
  constexpr std::size_t longest_reply = 64 << 10;
  if (outcome == nullptr || (outcome->kind == retry_bed && !outcome->partly_stored)) {
    transaction.run("UPDATE messages SET exposures = exposures - 1 WHERE seq = ?", {seq});
  }
  if (outcome == nullptr) {
    return;
  }
  // A correction or a person may have taken the message out of the queue while it was on its way.
  transaction.run(
      "UPDATE messages SET attempts = attempts + 1, refusals = refusals + ?7, reason = ?1, reply = ?2, settled = ?3,"
      " state = CASE WHEN ?4 THEN 'delivered' WHEN ?5 AND state = 'waiting' THEN 'set_aside' ELSE state END"
      " WHERE seq = ?6",
      {outcome->reason, std::string_view(outcome->reply).substr(0, longest_reply), now, outcome->kind == confirmed,
       outcome->kind == rejected, seq, outcome->kind == rejected && !outcome->partly_stored});
}

DestinationControl control_of(Transaction& transaction, const std::string& destination) {
  DestinationControl control;
  transaction.each("SELECT paused, nudges FROM destinations WHERE id = ?", {destination}, [&](const Row& row) {
    control = {row.integer(0) != 0, row.integer(1)};
  });
  return control;
}

void register_destination(Transaction& transaction, const std::string& destination, mapping::Format format) {
  if (transaction.integer(
          "SELECT seq FROM messages WHERE destination = ? AND state = 'waiting' AND format <> ? LIMIT 1",
          {destination, stored_name(format)})) {
    throw Error(ErrorKind::configuration, "destination " + quote(destination) +
                                              " has changed its type while messages wait for it; give it a new id");
  }
  transaction.run("INSERT INTO destinations (id) VALUES (?) ON CONFLICT DO UPDATE SET configured = 1", {destination});
}

void unregister_destinations(Transaction& transaction) { transaction.run("UPDATE destinations SET configured = 0"); }

std::vector<std::string> all_destinations(Transaction& transaction) {
  std::vector<std::string> ids;
  transaction.each("SELECT id FROM destinations", {}, [&](const Row& row) { ids.push_back(row.text(0)); });
  return ids;
}

void note_outcome(Transaction& transaction, const std::string& destination, const Outcome& outcome, Instant now) {
  if (outcome.kind == Outcome::Kind::confirmed) {
    transaction.run("UPDATE destinations SET last_delivery = ? WHERE id = ?", {now, destination});
  } else {
    transaction.run("UPDATE destinations SET last_error = ?, last_error_time = ? WHERE id = ?",
                    {outcome.reason, now, destination});
  }
}

bool has_waiting(Transaction& transaction, const std::string& destination) {
  return transaction
      .integer(
          "SELECT seq FROM messages WHERE destination = ? AND state = 'waiting' AND standing <> 'disputed' LIMIT 1",
          {destination})
      .has_value();
}

int prune(Transaction& transaction, const std::string& destination, Instant before, int most) {
  int pruned = 0;
  for (const char* state : {"delivered", "discarded", "cancelled"}) {
    // Only the oldest are looked at, so that a full store costs no more than an empty one.
    pruned += transaction.run(
        "DELETE FROM messages WHERE settled < ? AND seq IN (SELECT seq FROM messages"
        " WHERE destination = ? AND state = ? AND standing <> 'disputed' ORDER BY seq LIMIT ?)",
        {before, destination, state, most - pruned});
  }
  if (pruned > 0) {
    transaction.run("UPDATE destinations SET pruned = pruned + ? WHERE id = ?", {pruned, destination});
  }
  return pruned;
}

}  // namespace ventgate::gateway
