#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ventgate/core/base/time.hpp"
#include "ventgate/gateway/platform/net/address.hpp"
#include "ventgate/gateway/platform/security/tls_settings.hpp"

namespace ventgate::gateway {

struct ConsoleSettings {
  Address listen;
  std::optional<TlsSettings> tls;
  std::vector<std::string> hosts;  // what a Host header may name, in lower case and with no port
  Duration sign_in_idle = std::chrono::minutes{30};
  Duration sign_in_lifetime = std::chrono::hours{12};  // a shift
  int max_requests_per_s = 50;                         // from one address; an open page makes two at most
  Duration keep_breaths = std::chrono::days{7};
  Duration keep_audit = std::chrono::days{365};
  std::string manual_entries_from;              // a FHIR destination's id; empty if there is none
  std::vector<std::string> manual_entry_codes;  // as system|code
};

}  // namespace ventgate::gateway
