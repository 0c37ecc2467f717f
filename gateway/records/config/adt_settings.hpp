#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ventgate/gateway/platform/net/address.hpp"
#include "ventgate/gateway/platform/security/tls_settings.hpp"
#include "ventgate/mapping/adt/reader.hpp"

namespace ventgate::gateway {

struct AdtSettings {
  Address listen;
  std::optional<TlsSettings> tls;
  std::vector<std::string> allow{"127.0.0.0/8", "::1"};
  int max_connections = 16;
  int max_message_kb = 1024;  // an admission may carry a scanned document
  // Long, because feeds keep their connection through quiet nights. Keep-alive finds a dead peer much sooner.
  Duration idle_timeout = std::chrono::hours{1};
  std::vector<std::string> facilities;  // PV1-3.4 of our beds; empty for any
  mapping::FeedSettings feed;
};

}  // namespace ventgate::gateway
