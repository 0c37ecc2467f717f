#pragma once

#include <map>
#include <span>
#include <string>

#include "ventgate/gateway/platform/base/clock.hpp"
#include "ventgate/gateway/records/database/database.hpp"
#include "ventgate/mapping/adt/event.hpp"

namespace ventgate::gateway {

// Notes for the audit trail what the peers of the ADT feed do.
class AdtAudit {
 public:
  AdtAudit(Database& database, Clock clock) : database_(database), clock_(std::move(clock)) {}

  // Notes each patient that a message changed. Throws if the store fails, so that the message is not acknowledged.
  void heard(const std::string& peer, std::span<const mapping::PatientEvent> events);
  // Notes a refusal at most once a minute for each peer, so that one that keeps trying cannot fill the disk.
  void refused(const std::string& peer, const std::string& why);

 private:
  Database& database_;
  Clock clock_;
  std::map<std::string, Duration> refused_at_;
};

}  // namespace ventgate::gateway
