#include "ventgate/gateway/ehr/audit/trail.hpp"

#include <atomic>
#include <utility>

#include <Poco/Environment.h>
#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/overloaded.hpp"
#include "ventgate/gateway/ehr/audit/record.hpp"
#include "ventgate/gateway/platform/base/log.hpp"
#include "ventgate/gateway/platform/net/connection.hpp"
#include "ventgate/gateway/platform/net/url.hpp"
#include "ventgate/gateway/platform/threads/worker.hpp"

namespace ventgate::gateway {

// Syslog has no acknowledgement. Each batch therefore has a connection of its own, and counts as sent only once the
// repository has answered the closing of that connection.
class AuditTrail::Forwarder {
 public:
  Forwarder(const Config& config, Database& database)
      : settings_(*config.audit),
        source_{config.site.name, config.site.facility, Poco::Environment::nodeName()},
        database_(database) {}
  // The wait is short, since the ventilators' ports are not read during a reload.
  ~Forwarder() { stop(std::chrono::seconds{1}); }

  // The records that are left get this long to go.
  void stop(Duration patience) { worker_.stop_by(std::chrono::steady_clock::now() + patience); }
  [[nodiscard]] bool failing() const { return failing_; }

 private:
  // Returns how long to wait before the next try.
  Duration send_all() {
    constexpr int largest_batch = 2000;
    try {
      while (send_batch(largest_batch) == largest_batch) {
      }
    } catch (const Error& error) {
      last_batch_accepted_ = false;
      trouble_.report(fmt::format("{}; records are stored, and will be sent", error.what()));
      failing_ = true;
      return backoff_.next();
    }
    trouble_.clear("records are sent again");
    failing_ = false;
    backoff_.reset();
    return std::chrono::seconds{1};
  }

  std::size_t send_batch(int most) {
    const std::vector<AuditEvent> events = [&] {
      Transaction transaction(database_, Transaction::Mode::read);
      return oldest_audit_events(transaction, most);
    }();
    if (events.empty()) {
      return 0;
    }
    const auto deadline = std::chrono::steady_clock::now() + settings_.timeout;
    connection_.open(deadline);
    std::string frames;
    for (const AuditEvent& event : events) {
      frames += frame_audit_record(event, source_, settings_.codes);
    }
    connection_.write(frames, deadline);
    // Under TLS 1.3 a certificate is refused only after the handshake, and a busy repository is slow to do it.
    const std::chrono::milliseconds time_to_object{settings_.tls && !last_batch_accepted_ ? 2000 : 250};
    connection_.finish(time_to_object, deadline + time_to_object);
    last_batch_accepted_ = true;
    Transaction transaction(database_, Transaction::Mode::write_unsynced);
    forget_audit_events(transaction, events.back().seq);
    transaction.commit();
    return events.size();
  }

  AuditSettings settings_;
  AuditSource source_;
  Database& database_;
  Connection connection_{settings_.address, settings_.tls};
  Backoff backoff_{settings_.retry};
  Condition trouble_{"audit"};
  bool last_batch_accepted_ = false;
  std::atomic<bool> failing_ = false;
  Worker worker_{{.step = [this](bool /*woken*/) { return send_all(); },
                  .cancel = [this] { connection_.cancel(); },
                  .finish = [this] { send_all(); }}};
};

AuditTrail::AuditTrail(Database& database, Clock clock) : database_(database), clock_(std::move(clock)) {}

void AuditTrail::start(const Config& config) {
  follow(config);
  note({AuditEvent::Kind::started});
  started_ = true;
}

AuditTrail::~AuditTrail() {
  if (started_) {
    note({AuditEvent::Kind::stopped});
  }
  if (forwarder_) {
    forwarder_->stop(std::chrono::seconds{5});
  }
}

void AuditTrail::note(AuditEvent event) {
  try {
    event.time = clock_().wall;
    note_audit_event(database_, event);
  } catch (const Error& error) {
    log(LogLevel::error, "audit", fmt::format("a record is lost: {}", error.what()));
  }
}

std::string_view AuditTrail::trouble() const {
  return forwarder_ && forwarder_->failing() ? "audit records wait for their repository; the log says why" : "";
}

void AuditTrail::follow(const Config& config) {
  if (!config.audit) {
    note({.kind = AuditEvent::Kind::reconfigured, .description = "the audit trail is switched off"});
  }
  std::map<std::string, std::string> hosts;
  for (const DestinationConfig& destination : config.destinations) {
    hosts[destination.id] =
        std::visit(Overloaded{[](const MllpSettings& mllp) { return mllp.address.host; },
                              [](const FhirSettings& fhir) { return parse_url(fhir.url).address.host; }},
                   destination.transport);
  }
  Transaction transaction(database_, Transaction::Mode::write);
  set_audited_peers(transaction, config.audit ? hosts : decltype(hosts){});
  transaction.commit();
  forwarder_.reset();
  if (config.audit) {
    forwarder_ = std::make_unique<Forwarder>(config, database_);
  }
}

}  // namespace ventgate::gateway
