#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "ventgate/gateway/platform/security/tls_settings.hpp"
#include "ventgate/mapping/profile/profile.hpp"

namespace ventgate::gateway {

struct BearerAuth {
  SecretSource token;
};

struct BasicAuth {
  std::string user;
  SecretSource password;
};

struct OAuthClient {
  std::string token_url;  // empty to discover it
  std::string client_id;
  std::string scope;
  std::optional<TlsSettings> tls;  // of the token endpoint, if not the server's
};

struct ClientCredentialsAuth {
  OAuthClient client;
  SecretSource secret;
  bool secret_in_body = false;  // every server must take it in the header (RFC 6749, 2.3.1), but not all do
};

struct SmartAuth {
  OAuthClient client;
  KeySource key;
  std::string kid;  // empty for the key's thumbprint
  std::string jku;
};

using AuthSettings = std::variant<std::monostate, BearerAuth, BasicAuth, ClientCredentialsAuth, SmartAuth>;

using mapping::WriteMode;

struct LookupSettings {
  Duration refresh = std::chrono::minutes(15);  // a height is often measured some time after the admission
  std::vector<std::string> height_codes;        // as system|code
};

struct FhirSettings {
  std::string url;  // the server's base
  // For each request, from connecting to the reply's last byte. A large transaction can take a busy server seconds.
  Duration timeout = std::chrono::seconds(30);
  TlsSettings tls;
  bool allow_plain_text = false;
  AuthSettings auth;
  std::optional<WriteMode> mode;  // none to go by the capability statement
  std::optional<LookupSettings> lookup;
  std::string log_subject;
};

}  // namespace ventgate::gateway
