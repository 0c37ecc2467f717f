#include "ventgate/gateway/ehr/audit/adt_audit.hpp"

#include <set>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/platform/base/log.hpp"
#include "ventgate/gateway/records/audit/events.hpp"

namespace ventgate::gateway {

void AdtAudit::heard(const std::string& peer, std::span<const mapping::PatientEvent> events) {
  std::set<mapping::PatientId> patients;
  for (const mapping::PatientEvent& event : events) {
    patients.insert({event.patient.identifier, event.prior});
  }
  Transaction transaction(database_, Transaction::Mode::write);
  for (const mapping::PatientId& patient : patients) {
    if (!patient.id.empty()) {
      note_audit_event(transaction, {AuditEvent::Kind::patient_changed, clock_().wall, false, peer, peer, patient});
    }
  }
  transaction.commit();
}

void AdtAudit::refused(const std::string& peer, const std::string& why) {
  const Now now = clock_();
  std::erase_if(refused_at_, [&](const auto& entry) { return now.steady - entry.second >= std::chrono::minutes{1}; });
  if (!refused_at_.try_emplace(peer, now.steady).second) {
    return;
  }
  try {
    note_audit_event(database_, {AuditEvent::Kind::peer_refused, now.wall, true, peer, peer, {}, why});
  } catch (const Error& error) {
    log(LogLevel::error, "audit", std::string("a record is lost: ") + error.what());
  }
}

}  // namespace ventgate::gateway
