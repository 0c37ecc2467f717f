#include "ventgate/gateway/records/audit/events.hpp"

#include <unistd.h>

namespace ventgate::gateway {

void set_audited_peers(Transaction& transaction, const std::map<std::string, std::string>& hosts) {
  transaction.run("DELETE FROM audited_peers");
  for (const auto& [destination, host] : hosts) {
    transaction.run("INSERT INTO audited_peers VALUES (?, ?)", {destination, host});
  }
}

void note_audit_event(Transaction& transaction, const AuditEvent& event) {
  transaction.run(
      "INSERT INTO audit_events SELECT NULL, ?1, ?2, ?3, ?4,"
      " coalesce(nullif(?5, ''), (SELECT host FROM audited_peers WHERE destination = ?4), ''), ?6, ?7, ?8, ?9"
      " WHERE EXISTS (SELECT 1 FROM audited_peers)",
      {event.kind, event.time, event.failed, event.peer, event.peer_host, event.patient.id, event.patient.authority,
       event.description, getpid()});
}

void note_audit_event(Database& database, const AuditEvent& event) {
  Transaction transaction(database, Transaction::Mode::write);
  note_audit_event(transaction, event);
  transaction.commit();
}

bool is_audited(Transaction& transaction) {
  return transaction.integer("SELECT 1 FROM audited_peers LIMIT 1").has_value();
}

void note_export(Transaction& transaction, std::int64_t seq, const Outcome& outcome, Instant now) {
  const bool refused = outcome.kind == Outcome::Kind::rejected;
  if (!refused && outcome.kind != Outcome::Kind::confirmed) {
    return;
  }
  transaction.each(
      "SELECT destination, patient, authority, iif(standing = 'withdrawal', 'withdrawal ', 'message ') || id"
      " FROM messages WHERE seq = ?",
      {seq}, [&](const Row& row) {
        const mapping::PatientId patient{row.text(1), row.text(2)};
        note_audit_event(transaction,
                         {AuditEvent::Kind::exported, now, refused, row.text(0), "", patient, row.text(3)});
      });
}

std::vector<AuditEvent> oldest_audit_events(Transaction& transaction, int most) {
  return transaction.all(
      "SELECT kind, time, failed, peer, peer_host, patient, authority, description, process, seq FROM audit_events"
      " ORDER BY seq LIMIT ?",
      {most}, [](const Row& row) -> AuditEvent {
        const AuditEvent::Kind kind = row.word<AuditEvent::Kind>(0).value();
        const mapping::PatientId patient{row.text(5), row.text(6)};
        return {kind,    row.time(1), row.boolean(2), row.text(3),   row.text(4),
                patient, row.text(7), row.integer(8), row.integer(9)};
      });
}

void forget_audit_events(Transaction& transaction, std::int64_t up_to_seq) {
  transaction.run("DELETE FROM audit_events WHERE seq <= ?", {up_to_seq});
}

}  // namespace ventgate::gateway
