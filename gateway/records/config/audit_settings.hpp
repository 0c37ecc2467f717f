#pragma once

#include <map>
#include <optional>
#include <string>

#include "ventgate/gateway/platform/base/backoff.hpp"
#include "ventgate/gateway/platform/net/address.hpp"
#include "ventgate/gateway/platform/security/tls_settings.hpp"
#include "ventgate/mapping/profile/profile.hpp"

namespace ventgate::gateway {

// From profiles/base/audit.yaml.
struct AuditCodes {
  struct Event {
    mapping::Coding id;
    mapping::Coding type;  // may be empty
  };

  std::map<std::string, Event, std::less<>> events;
  mapping::Coding application;
  mapping::Coding source;
  mapping::Coding destination;
  mapping::Coding patient_id;
};

struct AuditSettings {
  Address address;
  std::optional<TlsSettings> tls;
  Duration timeout = std::chrono::seconds{10};  // for one connection and its batch of records
  RetrySettings retry;
  AuditCodes codes;
};

}  // namespace ventgate::gateway
