#pragma once

#include <chrono>
#include <memory>

#include "ventgate/gateway/delivery/link.hpp"
#include "ventgate/gateway/net/address.hpp"
#include "ventgate/gateway/security/tls_settings.hpp"

namespace ventgate::gateway {

struct MllpSettings {
  Address address;
  Duration timeout = std::chrono::seconds{10};  // from connecting to the acknowledgement
  std::optional<TlsSettings> tls;
};

// One message in flight, on a connection that stays open.
std::unique_ptr<Link> make_mllp_link(const MllpSettings& settings);

}  // namespace ventgate::gateway
