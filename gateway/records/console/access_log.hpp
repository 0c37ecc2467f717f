#pragma once

#include <string>
#include <vector>

#include "ventgate/gateway/records/audit/events.hpp"

// Who did and saw what in the console. It is kept whether or not there is an audit repository.
namespace ventgate::gateway {

struct AccessRecord {
  AuditEvent::Kind kind = AuditEvent::Kind::viewed;
  Instant time;
  std::string user;
  std::string address;
  std::string what;
  mapping::PatientId patient;
  bool failed = false;
  std::int64_t seq = 0;
};

void add_access_record(Transaction& transaction, const AccessRecord& record);
// Returns the records before `before_seq`, newest first.
std::vector<AccessRecord> access_records(Transaction& transaction, const std::optional<std::string>& user,
                                         const std::optional<std::string>& patient, std::int64_t before_seq, int most);
void prune_access_records(Transaction& transaction, Instant before);

}  // namespace ventgate::gateway
