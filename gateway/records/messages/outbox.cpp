#include "ventgate/gateway/records/messages/outbox.hpp"

#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/records/messages/message_state.hpp"
#include "ventgate/mapping/base/escape.hpp"
#include "ventgate/mapping/profile/build.hpp"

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
       envelope.withdrawal ? CorrectionStatus::withdrawal : CorrectionStatus::charted, now});
  if (added > 0) {
    transaction.run("INSERT INTO bodies VALUES (?, ?)", {transaction.last_row_id(), message.body});
  }
  return added > 0;
}

mapping::Message load_message(Transaction& transaction, std::int64_t seq) {
  const auto message = transaction.one(
      "SELECT messages.id, bodies.content, preambles.content FROM messages JOIN bodies USING (seq)"
      " LEFT JOIN preambles ON preambles.id = preamble WHERE seq = ?",
      {seq}, [](const Row& row) {
        return mapping::Message{row.text(0), row.text(1), row.text(2)};
      });
  return message.value_or(mapping::Message{});
}

Envelope new_envelope(Transaction& transaction, const DestinationConfig& destination, const Origin& origin,
                      Period period, const mapping::PatientId& patient) {
  const auto last = transaction.integer(
      "SELECT max(revision) FROM spent_revisions"
      " WHERE stream = ? AND period_end > ? AND period_end < ? AND period_start < ?"
      " AND destination = ? AND patient = ? AND authority = ?",
      {origin.stream, period.start, period.end + longest_period, period.end, destination.id, patient.id,
       patient.authority});
  const int revision = last ? static_cast<int>(*last) + 1 : 0;
  const mapping::Profile& profile = destination.profile;
  const std::string profile_name = profile.name + " " + profile.version;
  return {destination.id, origin.bed, origin.stream, period, patient, revision, profile.format, profile_name};
}

std::vector<Claim> next_waiting(Transaction& transaction, const std::string& destination,
                                std::span<const std::string> skipped_beds, int most, bool with_lease) {
  const auto skipped = mapping::to_vector<std::string>(skipped_beds, mapping::json_text);
  return transaction.all(
      "SELECT seq, bed, sendable, messages.id, bodies.content, preambles.content FROM messages"
      " LEFT JOIN shares USING (stream) CROSS JOIN bodies USING (seq) LEFT JOIN preambles ON preambles.id = preamble"
      " WHERE destination = ? AND state = 'waiting' AND bed NOT IN (SELECT value FROM json_each(?))"
      " AND standing <> 'disputed' AND (sendable IS NULL OR (? AND seq <= sendable AND review_from IS NULL))"
      " ORDER BY seq LIMIT ?",
      {destination, fmt::format("[{}]", fmt::join(skipped, ",")), with_lease, most}, [](const Row& row) {
        return Claim{row.integer(0), row.text(1), {row.text(3), row.text(4), row.text(5)}, row.has(2)};
      });
}

void note_possible_delivery(Transaction& transaction, std::span<const Claim> claims) {
  if (const auto numbers = mapping::to_vector<std::int64_t>(claims, &Claim::seq); !numbers.empty()) {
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

bool take_back(Transaction& transaction, std::int64_t seq, Instant now, const std::string& why_held) {
  Envelope envelope;
  bool possibly_delivered = false;
  transaction.each(
      "SELECT destination, bed, stream, period_start, period_end, patient, authority, revision, format, profile,"
      " exposures FROM messages WHERE seq = ?",
      {seq}, [&](const Row& row) {
        const mapping::PatientId patient{row.text(5), row.text(6)};
        const int revision = static_cast<int>(row.integer(7));
        const auto format =
            row.text(8) == stored_name(mapping::Format::fhir) ? mapping::Format::fhir : mapping::Format::hl7v2;
        envelope = {row.text(0), row.text(1), row.integer(2), row.period(3), patient, revision, format, row.text(9)};
        possibly_delivered = row.integer(10) > 0;
      });
  transaction.run("UPDATE messages SET standing = 'withdrawn' WHERE seq = ?", {seq});
  transaction.run(
      "UPDATE messages SET state = 'cancelled', settled = ? WHERE seq = ? AND state IN ('waiting', 'set_aside')",
      {now, seq});
  transaction.run("INSERT INTO spent_revisions VALUES (?, ?, ?, ?, ?, ?, ?)",
                  {envelope.stream, envelope.destination, envelope.patient.id, envelope.patient.authority,
                   envelope.period.start, envelope.period.end, envelope.revision});
  if (possibly_delivered) {
    envelope.withdrawal = true;
    enqueue(transaction, envelope, mapping::withdraw_message(load_message(transaction, seq), envelope.format, now),
            now);
  }
  hold(transaction, envelope.stream, envelope.destination, envelope.period, why_held);
  return possibly_delivered;
}

DestinationControl control_of(Transaction& transaction, const std::string& destination) {
  const auto read = [](const Row& row) { return DestinationControl{row.boolean(0), row.integer(1)}; };
  return transaction.one("SELECT paused, nudges FROM destinations WHERE id = ?", {destination}, read)
      .value_or(DestinationControl{});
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
  return transaction.all("SELECT id FROM destinations", {}, [](const Row& row) { return row.text(0); });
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
  for (const MessageState state : {MessageState::delivered, MessageState::discarded, MessageState::cancelled}) {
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
