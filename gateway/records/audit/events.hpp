#pragma once

#include <string>
#include <vector>

#include "ventgate/gateway/records/database/database.hpp"
#include "ventgate/gateway/records/messages/outcome.hpp"
#include "ventgate/mapping/base/context.hpp"

// What the audit trail has yet to send. While no trail is configured, nothing is noted.
namespace ventgate::gateway {

struct AuditEvent {
  enum class Kind {
    started,
    stopped,
    reconfigured,
    peer_refused,
    exported,
    imported,
    patient_changed,
    signed_in,
    signed_out,
    viewed,
    operated
  };

  Kind kind = Kind::started;
  Instant time;
  bool failed = false;
  std::string peer;  // a destination's id, the address of a sender, or a user of the console
  std::string peer_host;
  mapping::PatientId patient;
  std::string description;
  std::int64_t process = 0;
  std::int64_t seq = 0;
};

constexpr auto spellings(AuditEvent::Kind /*any*/) {
  using enum AuditEvent::Kind;
  return std::to_array<Spelling<AuditEvent::Kind>>({
      {started, "started"},
      {stopped, "stopped"},
      {reconfigured, "reconfigured"},
      {peer_refused, "peer_refused"},
      {exported, "exported"},
      {imported, "imported"},
      {patient_changed, "patient_changed"},
      {signed_in, "signed_in"},
      {signed_out, "signed_out"},
      {viewed, "viewed"},
      {operated, "operated"},
  });
}

// `hosts` has each destination's host by its id. Events are noted only while there is at least one.
void set_audited_peers(Transaction& transaction, const std::map<std::string, std::string>& hosts);

void note_audit_event(Transaction& transaction, const AuditEvent& event);
// This one opens a transaction of its own.
void note_audit_event(Database& database, const AuditEvent& event);
bool is_audited(Transaction& transaction);
// Notes that a message was exported, if its receiver has confirmed or rejected it.
void note_export(Transaction& transaction, std::int64_t seq, const Outcome& outcome, Instant now);

std::vector<AuditEvent> oldest_audit_events(Transaction& transaction, int most);
void forget_audit_events(Transaction& transaction, std::int64_t up_to_seq);

}  // namespace ventgate::gateway
