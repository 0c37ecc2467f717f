#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "ventgate/gateway/platform/security/secret.hpp"

namespace ventgate::gateway {

struct TlsSettings {
  // The authorities that may sign the peer's certificate. Without it a client trusts the system's, and a server asks
  // for no certificate.
  std::filesystem::path ca_file;
  std::filesystem::path certificate_file;  // ours, then its intermediates
  std::optional<KeySource> key;
  std::string server_name;  // what the server's certificate must name, if not the host that is dialled
};

}  // namespace ventgate::gateway
