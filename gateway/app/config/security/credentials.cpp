#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/app/config/security/security.hpp"
#include "ventgate/gateway/ehr/fhir/auth/grants.hpp"
#include "ventgate/gateway/ehr/fhir/auth/signing_key.hpp"
#include "ventgate/gateway/platform/net/tls_context.hpp"

// These checks read some sections a second time. That is harmless, since Faults drops a repeated fault.
namespace ventgate::gateway {
namespace {

// Notes the Error that `use` throws as a fault of the setting.
template <class Use>
bool works(const Setting& setting, Use use) {
  try {
    use();
    return true;
  } catch (const Error& failure) {
    setting.fault(failure.what());
    return false;
  }
}

bool has_readable_key(const Setting& parent) {
  const bool opens = !parent["key_passphrase"] || is_readable(parent, "key_passphrase");
  return is_readable(parent, "private_key") && opens &&
         works(parent["private_key"], [&] { read_private_key(*read_key_source(parent)); });
}

void check_tls_files(const Setting& tls, const std::optional<TlsSettings>& settings, std::string_view ca_key) {
  if (!settings || !tls.is_map()) {
    return;
  }
  const auto holds_certificates = [&](std::string_view key, const std::filesystem::path& file) {
    return !file.empty() && works(tls[key], [&] { read_certificates(file); });
  };
  holds_certificates(ca_key, settings->ca_file);
  const bool has_certificate = holds_certificates("certificate_file", settings->certificate_file);
  if (has_readable_key(tls) && has_certificate) {
    works(tls["certificate_file"], [&] { check_own_certificate(*settings); });
  }
}

}  // namespace

bool is_readable(const Setting& parent, std::string_view secret_key) {
  const auto source = read_secret_source(parent, secret_key);
  return source && works(parent[secret_key], [&] { read_secret(*source); });
}

void check_client_tls(const Setting& tls) { check_tls_files(tls, read_client_tls(tls), "ca_file"); }

void check_destination_credentials(const Setting& destination) {
  check_client_tls(destination["tls"]);
  const Setting auth = destination["auth"];
  const AuthSettings settings = read_auth(destination);
  check_client_tls(auth["tls"]);
  is_readable(auth, "password");
  is_readable(auth, "client_secret");
  if (const auto* bearer = std::get_if<BearerAuth>(&settings); bearer != nullptr && is_readable(auth, "token")) {
    works(auth["token"], [&] { grant_of(*bearer); });
  }
  if (const auto* smart = std::get_if<SmartAuth>(&settings); smart != nullptr && has_readable_key(auth)) {
    works(auth["private_key"], [&] { const SigningKey key(*smart); });
  }
}

std::optional<TlsSettings> read_listener_tls(const Setting& listener, const std::string& host) {
  std::optional<TlsSettings> settings = read_server_tls(listener["tls"]);
  check_tls_files(listener["tls"], settings, "client_ca_file");
  if (!settings) {
    check_plain_text(listener, listener["listen"], host, "set " + listener["tls"].key_path());
  }
  return settings;
}

}  // namespace ventgate::gateway
