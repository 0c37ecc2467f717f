#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ventgate/gateway/platform/net/url.hpp"
#include "ventgate/gateway/records/config/fhir_settings.hpp"
#include "ventgate/mapping/base/setting.hpp"

// The readers of `tls`, `auth` and secrets. No fault of theirs repeats what may be a secret.
namespace ventgate::gateway {

using mapping::Setting;

// Like Setting::allow, but it repeats only a key that is plainly a name: "token:abc" is a key to YAML.
void allow_discreetly(const Setting& map, const std::vector<std::string_view>& keys);

// From `{file: ...}` or `{env: ...}` under `key`. Nothing if it is absent or wrong.
std::optional<SecretSource> read_secret_source(const Setting& parent, std::string_view key);
// From `private_key` and `key_passphrase`.
std::optional<KeySource> read_key_source(const Setting& parent);

// Nothing if it is absent or false.
std::optional<TlsSettings> read_client_tls(const Setting& tls);
std::optional<TlsSettings> read_server_tls(const Setting& tls);

// Notes a fault at `where` unless `host` is this machine or `owner` has `allow_plain_text: true`.
void check_plain_text(const Setting& owner, const Setting& where, const std::string& host, std::string_view remedy);
// With no query, and held to the rule on plain text of `owner`.
std::optional<Url> read_url(const Setting& owner, const Setting& url);

AuthSettings read_auth(const Setting& destination);

// Reads the certificates, keys and secrets that a destination or the listener names, and notes what is wrong.
void check_destination_credentials(const Setting& destination);
void check_client_credentials(const Setting& client);
// The same with its `password`.
void check_login_credentials(const Setting& client);
void check_listener_credentials(const Setting& listener);

}  // namespace ventgate::gateway
