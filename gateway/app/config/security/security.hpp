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

// Like Setting::allow, but it quotes an unknown key only if that is a plain name: YAML takes "token:abc" for a key.
void allow_discreetly(const Setting& map, const std::vector<std::string_view>& keys);

// Reads `{file: ...}` or `{env: ...}` under `key`. Returns nothing if that is absent or faulty.
std::optional<SecretSource> read_secret_source(const Setting& parent, std::string_view key);
// Reads `private_key` and `key_passphrase`.
std::optional<KeySource> read_key_source(const Setting& parent);

// These return nothing if `tls` is absent or false.
std::optional<TlsSettings> read_client_tls(const Setting& tls);
std::optional<TlsSettings> read_server_tls(const Setting& tls);

// Notes a fault at `where` unless `host` is this machine or `owner` has `allow_plain_text: true`.
void check_plain_text(const Setting& owner, const Setting& where, const std::string& host, std::string_view remedy);
// Refuses a URL with a query, and applies check_plain_text to one that is not https.
std::optional<Url> read_url(const Setting& owner, const Setting& url);

AuthSettings read_auth(const Setting& destination);

// These open the certificates, keys and secrets that a section names, and note what is wrong with them.
void check_destination_credentials(const Setting& destination);
void check_client_tls(const Setting& tls);
bool is_readable(const Setting& parent, std::string_view secret_key);
// Reads and checks a listener's `tls`. Without one it applies check_plain_text to `host`.
std::optional<TlsSettings> read_listener_tls(const Setting& listener, const std::string& host);

}  // namespace ventgate::gateway
