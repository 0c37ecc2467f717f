#include "ventgate/gateway/console/access/auditor.hpp"

#include <fmt/format.h>

namespace ventgate::gateway {

void ConsoleAuditor::note(const Config& config, std::vector<AccessRecord> records, Now now) {
  const auto key_of = [](const AccessRecord& record) {
    return fmt::format("{}\n{}\n{}\n{}\n{}", record.user, record.address, record.what, record.patient.id,
                       record.patient.authority);
  };
  const auto is_view = [](const AccessRecord& record) { return record.kind == AuditEvent::Kind::viewed; };
  const std::scoped_lock lock(mutex_);
  std::erase_if(recent_views_, [&](const auto& view) { return now.steady - view.second > std::chrono::minutes{10}; });
  std::erase_if(records, [&](const auto& record) { return is_view(record) && recent_views_.contains(key_of(record)); });
  if (records.empty()) {
    return;
  }
  Transaction log(own_, Transaction::Mode::write);
  for (const AccessRecord& record : records) {
    add_access_record(log, record);
  }
  prune_access_records(log, now.wall - config.console->keep_audit);
  log.commit();
  if (config.audit) {
    // This write is unsynced, so that charting does not wait for the disk. The access log already has the records.
    Transaction trail(store_, Transaction::Mode::write_unsynced);
    for (const AccessRecord& record : records) {
      note_audit_event(trail, {record.kind, record.time, record.failed, record.user.empty() ? "unknown" : record.user,
                               record.address, record.patient, record.what});
    }
    trail.commit();
  }
  for (const AccessRecord& record : records) {
    if (is_view(record)) {
      recent_views_[key_of(record)] = now.steady;
    }
  }
}

}  // namespace ventgate::gateway
