#include "ventgate/gateway/app/service/senders.hpp"

#include <fmt/format.h>

#include "ventgate/core/base/overloaded.hpp"
#include "ventgate/gateway/ehr/fhir/fhir_transport.hpp"
#include "ventgate/gateway/ehr/mllp/mllp_transport.hpp"
#include "ventgate/gateway/platform/output/listing.hpp"

namespace ventgate::gateway {
namespace {

std::unique_ptr<Transport> make_transport(const DestinationConfig& destination) {
  return std::visit(Overloaded{[](const MllpSettings& settings) { return make_mllp_transport(settings); },
                               [](const FhirSettings& settings) { return make_fhir_transport(settings); }},
                    destination.transport);
}

}  // namespace

Senders::SenderThread::SenderThread(const DestinationConfig& destination, Database& database, Clock clock,
                                    LeaseCheck has_lease)
    : transport(make_transport(destination)),
      sender(destination.id, destination.retry, database, *transport, std::move(clock), std::move(has_lease)),
      worker({.step = [this](bool /*woken*/) { return sender.step() ? Duration::zero() : sender.pause(); },
              .cancel = [this] { transport->cancel(); }}) {}

Senders::Senders(const Config& config, Database& database, const Clock& clock, const LeaseCheck& has_lease)
    : config_(config) {
  for (const DestinationConfig& destination : config.destinations) {
    threads_.push_back(std::make_unique<SenderThread>(destination, database, clock, has_lease));
  }
}

void Senders::wake() {
  for (const auto& thread : threads_) {
    thread->worker.wake();
  }
}

bool Senders::stop() {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds{1};
  for (const auto& thread : threads_) {
    thread->worker.ask_to_stop();
  }
  bool set_aside = false;
  for (std::size_t i = 0; i < threads_.size(); ++i) {
    // A send that is under way may finish until the deadline, so that it need not be repeated.
    threads_[i]->worker.stop_by(deadline);
    const Sender& sender = threads_[i]->sender;
    log(LogLevel::info, "destination " + config_.destinations[i].id,
        fmt::format("{} delivered, {} set aside", counted(static_cast<std::int64_t>(sender.delivered()), "message"),
                    sender.set_aside()));
    set_aside = set_aside || sender.set_aside() > 0;
  }
  return set_aside;
}

}  // namespace ventgate::gateway
