#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "ventgate/gateway/records/database/database.hpp"
#include "ventgate/gateway/records/messages/outcome.hpp"
#include "ventgate/mapping/base/context.hpp"
#include "ventgate/mapping/base/message.hpp"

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

// In the order of the kinds, as the store and the codes name them.
constexpr auto audit_event_names =
    std::to_array<std::string_view>({"started", "stopped", "reconfigured", "peer_refused", "exported", "imported",
                                     "patient_changed", "signed_in", "signed_out", "viewed", "operated"});

// Switches noting on, with the host of each destination by its id; or off, with none.
void set_audited_peers(Transaction& transaction, const std::map<std::string, std::string>& hosts);

void note_audit_event(Transaction& transaction, const AuditEvent& event);
// In a transaction of its own.
void note_audit_event(Database& database, const AuditEvent& event);
bool is_audited(Transaction& transaction);
// Of a message that its receiver has answered.
void note_export(Transaction& transaction, std::int64_t seq, const Outcome& outcome, Instant now);

std::vector<AuditEvent> oldest_audit_events(Transaction& transaction, int most);
void forget_audit_events(Transaction& transaction, std::int64_t up_to_seq);

}  // namespace ventgate::gateway
