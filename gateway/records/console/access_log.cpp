#include "ventgate/gateway/records/console/access_log.hpp"

namespace ventgate::gateway {

void add_access_record(Transaction& transaction, const AccessRecord& record) {
  transaction.run("INSERT INTO access_log VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)",
                  {record.kind, record.time, record.user, record.address, record.what, record.patient.id,
                   record.patient.authority, record.failed});
}

std::vector<AccessRecord> access_records(Transaction& transaction, const std::optional<std::string>& user,
                                         const std::optional<std::string>& patient, std::int64_t before_seq, int most) {
  return transaction.all(
      "SELECT kind, time, user, address, what, patient, authority, failed, seq FROM access_log WHERE seq < ?3"
      " AND (?1 IS NULL OR user = ?1) AND (?2 IS NULL OR patient = ?2) ORDER BY seq DESC LIMIT ?4",
      {user, patient, before_seq, most}, [](const Row& row) -> AccessRecord {
        const AuditEvent::Kind kind = row.word<AuditEvent::Kind>(0).value();
        const mapping::PatientId subject{row.text(5), row.text(6)};
        return {kind, row.time(1), row.text(2), row.text(3), row.text(4), subject, row.boolean(7), row.integer(8)};
      });
}

void prune_access_records(Transaction& transaction, Instant before) {
  transaction.run("DELETE FROM access_log WHERE time < ?", {before});
}

}  // namespace ventgate::gateway
