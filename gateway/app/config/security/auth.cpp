#include "ventgate/gateway/app/config/security/security.hpp"

namespace ventgate::gateway {
namespace {

constexpr const char* smart_scope =
    "system/Patient.rs system/Device.crus system/DeviceMetric.crus system/Observation.crus";

SecretSource read_required_secret(const Setting& auth, std::string_view key) {
  static_cast<void>(auth.required(key));
  return read_secret_source(auth, key).value_or(SecretSource{});
}

OAuthClient read_oauth_client(const Setting& destination, const Setting& token_url, const char* default_scope) {
  const Setting auth = destination["auth"];
  const auto url = read_url(destination, token_url);
  OAuthClient client{url ? *token_url.text() : "", auth.required("client_id").text().value_or(""),
                     auth["scope"].text().value_or(default_scope), read_client_tls(auth["tls"])};
  if (url && !url->secure && client.tls) {
    auth["tls"].fault("has no effect, since token_url is not https");
  }
  return client;
}

AuthSettings read_bearer(const Setting& destination) {
  const Setting auth = destination["auth"];
  allow_discreetly(auth, {"type", "token"});
  return BearerAuth{read_required_secret(auth, "token")};
}

AuthSettings read_basic(const Setting& destination) {
  const Setting auth = destination["auth"];
  allow_discreetly(auth, {"type", "user", "password"});
  BasicAuth basic{auth.required("user").text().value_or(""), read_required_secret(auth, "password")};
  if (basic.user.find(':') != std::string::npos) {
    auth["user"].fault("a user name may hold no colon; the password has its own key");
  }
  return basic;
}

// `token_url` is required here: a secret can be replayed, so it is never sent to a URL that a server advertised.
AuthSettings read_client_credentials(const Setting& destination) {
  const Setting auth = destination["auth"];
  allow_discreetly(auth, {"type", "token_url", "client_id", "client_secret", "secret_in", "scope", "tls"});
  return ClientCredentialsAuth{read_oauth_client(destination, auth.required("token_url"), ""),
                               read_required_secret(auth, "client_secret"),
                               auth["secret_in"].choice<bool>({{"header", false}, {"body", true}}).value_or(false)};
}

AuthSettings read_smart(const Setting& destination) {
  const Setting auth = destination["auth"];
  allow_discreetly(auth,
                   {"type", "token_url", "client_id", "private_key", "key_passphrase", "kid", "jku", "scope", "tls"});
  static_cast<void>(auth.required("private_key"));
  if (const auto jku = read_url(destination, auth["jku"]); jku && !jku->secure) {
    auth["jku"].fault("SMART requires an https URL here");
  }
  return SmartAuth{read_oauth_client(destination, auth["token_url"], smart_scope),
                   read_key_source(auth).value_or(KeySource{}), auth["kid"].text().value_or(""),
                   auth["jku"].text().value_or("")};
}

}  // namespace

AuthSettings read_auth(const Setting& destination) {
  using Reader = AuthSettings (*)(const Setting&);
  const auto read =
      destination["auth"].required("type").choice<Reader>({{"smart", read_smart},
                                                           {"client_credentials", read_client_credentials},
                                                           {"bearer", read_bearer},
                                                           {"basic", read_basic}});
  return read ? (*read)(destination) : AuthSettings{};
}

}  // namespace ventgate::gateway
