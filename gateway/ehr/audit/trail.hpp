#pragma once

#include <memory>

#include "ventgate/gateway/platform/base/clock.hpp"
#include "ventgate/gateway/records/audit/events.hpp"
#include "ventgate/gateway/records/config/config.hpp"

namespace ventgate::gateway {

// Sends the store's audit events to the repository, from a thread of its own.
class AuditTrail {
 public:
  AuditTrail(Database& database, Clock clock);
  // Notes the gateway's stop, if its start was noted.
  ~AuditTrail();

  // Calls `follow`, and notes the gateway's start.
  void start(const Config& config);
  // Switches auditing on or off, as `config` says. Throws if the store cannot be written.
  void follow(const Config& config);
  // Never throws: a failure is logged.
  void note(AuditEvent event);

  // The text for `ventgate status`, which is empty while records get through.
  [[nodiscard]] std::string_view trouble() const;

 private:
  class Forwarder;

  Database& database_;
  Clock clock_;
  std::unique_ptr<Forwarder> forwarder_;
  bool started_ = false;
};

}  // namespace ventgate::gateway
