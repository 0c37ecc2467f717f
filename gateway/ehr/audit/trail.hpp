#pragma once

#include <memory>

#include "ventgate/gateway/platform/base/clock.hpp"
#include "ventgate/gateway/records/audit/events.hpp"
#include "ventgate/gateway/records/config/config.hpp"

namespace ventgate::gateway {

// Sends the store's audit events to the repository, from a thread of its own. Its life is the gateway's: it notes the
// start and the stop.
class AuditTrail {
 public:
  // Throws if the store cannot be written.
  AuditTrail(const Config& config, Database& database, Clock clock);
  ~AuditTrail();
  AuditTrail(const AuditTrail&) = delete;
  AuditTrail& operator=(const AuditTrail&) = delete;

  // After a change of configuration. Throws if the store cannot be written.
  void follow(const Config& config);
  // Never throws: a failure is logged.
  void note(AuditEvent event);

  // For `ventgate status`. Empty while records get through.
  [[nodiscard]] std::string_view trouble() const;

 private:
  class Forwarder;

  Database& database_;
  Clock clock_;
  std::unique_ptr<Forwarder> forwarder_;
};

}  // namespace ventgate::gateway
