#include "ventgate/gateway/ehr/audit/trail.hpp"

#include <atomic>
#include <condition_variable>
#include <thread>
#include <utility>

#include <Poco/Environment.h>
#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/overloaded.hpp"
#include "ventgate/gateway/ehr/audit/record.hpp"
#include "ventgate/gateway/platform/base/log.hpp"
#include "ventgate/gateway/platform/net/connection.hpp"
#include "ventgate/gateway/platform/net/url.hpp"

namespace ventgate::gateway {

// Syslog has no acknowledgement. Each batch therefore has a connection of its own, and counts as sent only once the
// repository has answered the closing of that connection.
class AuditTrail::Sender {
 public:
  Sender(const Config& config, Database& database)
      : settings_(*config.audit),
        source_{config.site.name, config.site.facility, Poco::Environment::nodeName()},
        database_(database),
        connection_(settings_.address, settings_.tls),
        thread_([this] { run(); }) {}
  Sender(const Sender&) = delete;
  Sender& operator=(const Sender&) = delete;

  // Short, since the ventilators' ports are not read during a reload.
  ~Sender() { stop(std::chrono::seconds{1}); }

  // Gives what is left this long to go.
  void stop(Duration patience) {
    if (!thread_.joinable()) {
      return;
    }
    std::unique_lock lock(mutex_);
    stopping_ = true;
    changed_.notify_all();
    changed_.wait_for(lock, patience, [&] { return stopped_; });
    lock.unlock();
    connection_.cancel();
    thread_.join();
  }

  [[nodiscard]] bool failing() const { return failing_; }

 private:
  void run() {
    constexpr Duration poll_interval = std::chrono::seconds{1};
    Backoff backoff(settings_.retry);
    std::unique_lock lock(mutex_);
    for (bool last = false; !last;) {
      last = stopping_;
      lock.unlock();
      failing_ = !send_all();
      if (!failing_) {
        backoff.reset();
      }
      lock.lock();
      changed_.wait_for(lock, failing_ ? backoff.next() : poll_interval, [&] { return stopping_; });
    }
    stopped_ = true;
    changed_.notify_all();
  }

  bool send_all() {
    constexpr int largest_batch = 2000;
    try {
      while (send_batch(largest_batch) == largest_batch) {
      }
      trouble_.clear("records are sent again");
      return true;
    } catch (const Error& error) {
      accepted_ = false;
      trouble_.report(fmt::format("{}; records are stored, and will be sent", error.what()));
      return false;
    }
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
    const std::chrono::milliseconds time_to_object{settings_.tls && !accepted_ ? 2000 : 250};
    connection_.finish(time_to_object, deadline + time_to_object);
    accepted_ = true;
    Transaction transaction(database_, Transaction::Mode::write_unsynced);
    forget_audit_events(transaction, events.back().seq);
    transaction.commit();
    return events.size();
  }

  AuditSettings settings_;
  AuditSource source_;
  Database& database_;
  Connection connection_;
  Condition trouble_{"audit"};
  bool accepted_ = false;  // the last batch
  std::atomic<bool> failing_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
  bool stopping_ = false;
  bool stopped_ = false;
  std::thread thread_;
};

AuditTrail::AuditTrail(const Config& config, Database& database, Clock clock)
    : database_(database), clock_(std::move(clock)) {
  follow(config);
  note({AuditEvent::Kind::started});
}

AuditTrail::~AuditTrail() {
  note({AuditEvent::Kind::stopped});
  if (sender_) {
    sender_->stop(std::chrono::seconds{5});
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
  return sender_ && sender_->failing() ? "audit records wait for their repository; the log says why" : "";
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
  sender_.reset();
  if (config.audit) {
    sender_ = std::make_unique<Sender>(config, database_);
  }
}

}  // namespace ventgate::gateway
