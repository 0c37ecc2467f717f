#include "ventgate/gateway/app/check/connections.hpp"

#include <deque>
#include <future>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/overloaded.hpp"
#include "ventgate/gateway/ehr/fhir/auth/client.hpp"
#include "ventgate/gateway/ehr/fhir/writing/capabilities.hpp"
#include "ventgate/gateway/platform/nats/session.hpp"
#include "ventgate/gateway/platform/net/connection.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

ConnectionTrial try_mllp(const MllpSettings& settings) {
  try {
    Connection(settings.address, settings.tls).open(std::chrono::steady_clock::now() + settings.timeout);
  } catch (const Error& failure) {
    return {.text = failure.what()};
  }
  // In TLS 1.3 a server refuses a client's certificate only after the client has finished its handshake.
  return {.worked = true,
          .text = fmt::format("connected to {}{}; only a message can show that it is accepted",
                              to_string(settings.address), settings.tls ? " over TLS" : "")};
}

// Most servers show their capabilities to anyone, so only a search tests the credentials. It names no real patient.
std::optional<Refusal> try_patient_search(FhirClient& client, const mapping::Site& site) {
  const auto& systems = site.identifier_systems;
  const Identifier nobody{systems.empty() ? "urn:example:none" : systems.begin()->second, "ventgate-connection-check"};
  const HttpReply reply = client.exchange({"GET", "/Patient?" + identifier_query(nobody)});
  const auto found = read_patient_search(reply, nobody, host_clock().wall);
  const auto* refused = std::get_if<Refusal>(&found);
  const bool answered = reply.status == 200 && (refused == nullptr || refused->outcome.kind != Outcome::Kind::retry);
  return answered || refused == nullptr ? std::nullopt : std::optional{*refused};
}

ConnectionTrial try_fhir(const FhirSettings& settings, const mapping::Site& site, bool with_devices) {
  FhirClient client(settings);
  const auto failed = [&](Refusal refused) {
    client.conceal(refused.outcome.reason);
    return ConnectionTrial{.text = refused.outcome.reason};
  };
  if (const auto refused = try_patient_search(client, site)) {
    return failed(*refused);
  }
  const std::string searched = "the server answers a search for patients";
  if (settings.mode) {
    return {.worked = true, .text = searched};
  }
  const auto plan = read_capabilities(client.exchange({"GET", "/metadata"}), host_clock().wall, with_devices);
  if (const auto* refused = std::get_if<Refusal>(&plan)) {
    return failed(*refused);
  }
  return {.worked = true, .text = searched + "; " + describe(std::get<WritePlan>(plan))};
}

ConnectionTrial try_destination(const DestinationConfig& destination, const mapping::Site& site) {
  ConnectionTrial trial = std::visit(
      Overloaded{[](const MllpSettings& mllp) { return try_mllp(mllp); },
                 [&](const FhirSettings& fhir) { return try_fhir(fhir, site, destination.profile.fhir.device_tree); }},
      destination.transport);
  trial.subject = "destination " + destination.id;
  return trial;
}

// Opens the ventilators' ports and listens to them. It never writes to one.
class CableTrials {
 public:
  void add(std::string subject, const Endpoint& endpoint, bool streams) {
    std::visit(Overloaded{[](const adapters::SimulatorSettings&) {},
                          [&](const auto& cable) {
                            Cable& tried = cables_.emplace_back(
                                Cable{{.subject = std::move(subject), .text = "cannot be opened: timed out"}});
                            tried.port = adapters::open_port(io_, cable, listener_of(tried, streams));
                          }},
               endpoint);
  }

  std::vector<ConnectionTrial> run(Duration timeout) {
    const auto deadline = std::chrono::steady_clock::now() + timeout;
    while (std::ranges::any_of(cables_, [](const Cable& cable) { return cable.port != nullptr; }) &&
           io_.run_one_until(deadline) > 0) {
    }
    return mapping::to_vector<ConnectionTrial>(cables_, &Cable::trial);
  }

 private:
  struct Cable {
    ConnectionTrial trial;
    std::unique_ptr<adapters::Port> port;  // null once the trial is over

    void note(bool worked, std::string text, bool over) {
      trial.worked = worked;
      trial.text = std::move(text);
      if (over) {
        port.reset();
      }
    }
  };

  static adapters::PortListener listener_of(Cable& cable, bool streams) {
    const char* open = streams ? "open, but silent, as it is when the ventilator is off or on standby" : "open";
    return {.opened = [&cable, open, streams] { cable.note(true, open, !streams); },
            .received = [&cable](std::string_view) { cable.note(true, "open, and bytes arrive", true); },
            .closed = [&cable](const std::string& cause) { cable.note(false, cause, true); }};
  }

  boost::asio::io_context io_;
  std::deque<Cable> cables_;
};

template <class Beds>
std::vector<ConnectionTrial> try_cables(const Beds& beds) {
  CableTrials cables;
  for (const auto& bed : beds) {
    const auto* live = std::get_if<LiveSettings>(&bed.source);
    if (live != nullptr) {
      cables.add("bed " + bed.id, live->endpoint, true);
    }
    if (live != nullptr && live->poll) {
      cables.add(fmt::format("bed {}, settings port", bed.id), live->poll->endpoint, false);
    }
  }
  return cables.run(3s);
}

void try_nats(const NatsSettings& settings, std::vector<ConnectionTrial>& trials) {
  for (const Address& server : settings.servers) {
    ConnectionTrial& trial = trials.emplace_back(ConnectionTrial{.subject = "nats " + to_string(server)});
    try {
      const NatsSession session(settings, server);
      trial.worked = true;
      trial.text = fmt::format("connected{}; only running can show the permissions", settings.tls ? " over TLS" : "");
    } catch (const Error& failure) {
      trial.text = failure.what();
    }
  }
  close_nats_library();
}

}  // namespace

std::vector<ConnectionTrial> try_connections(const Config& config) {
  auto destinations =
      mapping::to_vector<std::future<ConnectionTrial>>(config.destinations, [&](const auto& destination) {
        return std::async(std::launch::async, try_destination, std::cref(destination), std::cref(config.site));
      });
  std::vector<ConnectionTrial> trials = try_cables(config.beds);
  for (auto& destination : destinations) {
    trials.push_back(destination.get());
  }
  if (const auto& audit = config.audit) {
    trials.push_back(try_mllp({audit->address, audit->timeout, audit->tls}));
    trials.back().subject = "audit";
  }
  if (config.hub) {
    try_nats(config.hub->nats, trials);
  }
  return trials;
}

std::vector<ConnectionTrial> try_connections(const CollectorConfig& config) {
  std::vector<ConnectionTrial> trials = try_cables(config.beds);
  try_nats(config.nats, trials);
  return trials;
}

}  // namespace ventgate::gateway
