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

Senders::Senders(const Config& config, Database& database, const Clock& clock, const LeaseCheck& has_lease)
    : config_(config) {
  for (const DestinationConfig& destination : config.destinations) {
    threads_.push_back(std::make_unique<SenderThread>(destination.id, destination.retry, database,
                                                      make_transport(destination), clock, has_lease));
  }
}

void Senders::wake() {
  for (const auto& thread : threads_) {
    thread->wake();
  }
}

bool Senders::stop() {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds{1};
  for (const auto& thread : threads_) {
    thread->ask_to_stop();
  }
  bool set_aside = false;
  for (std::size_t i = 0; i < threads_.size(); ++i) {
    threads_[i]->stop_by(deadline);
    const Sender& sender = threads_[i]->sender();
    log(LogLevel::info, "destination " + config_.destinations[i].id,
        fmt::format("{} delivered, {} set aside", counted(static_cast<std::int64_t>(sender.delivered()), "message"),
                    sender.set_aside()));
    set_aside = set_aside || sender.set_aside() > 0;
  }
  return set_aside;
}

}  // namespace ventgate::gateway
