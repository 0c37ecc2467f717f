#pragma once

#include <optional>

#include "ventgate/core/base/time.hpp"
#include "ventgate/gateway/platform/net/address.hpp"
#include "ventgate/gateway/platform/security/tls_settings.hpp"

namespace ventgate::gateway {

struct MllpSettings {
  Address address;
  Duration timeout = std::chrono::seconds{10};  // from connecting to the acknowledgement
  std::optional<TlsSettings> tls;
};

}  // namespace ventgate::gateway
