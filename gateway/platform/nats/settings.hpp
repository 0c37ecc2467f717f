#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ventgate/core/base/time.hpp"
#include "ventgate/gateway/platform/net/address.hpp"
#include "ventgate/gateway/platform/security/tls_settings.hpp"

namespace ventgate::gateway {

// How a hub or a collector reaches NATS.
struct NatsSettings {
  std::vector<Address> servers;
  std::optional<TlsSettings> tls;
  std::string user;
  std::optional<SecretSource> password;
  std::string group = "main";  // hubs and collectors that belong together
  std::string name;            // of this machine, as `status` shows it
};

struct HubSettings {
  NatsSettings nats;
  int replicas = 1;
  Duration lease = std::chrono::seconds{10};
  Duration keep = std::chrono::days{8};  // longer than `keep_messages`, so that a new hub can make any correction
  std::optional<std::uint64_t> keep_bytes;
};

// A bed whose waveform a collector publishes.
struct CollectedSettings {
  std::string collector;  // the bed's collector; empty for the first that is heard
  bool polled = false;    // it has a settings port
};

}  // namespace ventgate::gateway
