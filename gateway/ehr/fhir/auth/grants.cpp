#include "ventgate/gateway/ehr/fhir/auth/grants.hpp"

#include <algorithm>
#include <array>
#include <sstream>

#include <Poco/Base64Encoder.h>
#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/ehr/fhir/auth/signing_key.hpp"
#include "ventgate/gateway/platform/net/url.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

// How long a secret is used before its file is read again.
constexpr Duration file_lifetime = 1min;

std::string form_encoded(const std::string& text) { return percent_encode(text, "!$&'()*+,/:;=?@[]#"); }

std::string basic_credentials(const std::string& user, const std::string& password) {
  std::ostringstream text;
  Poco::Base64Encoder encoder(text);
  encoder.rdbuf()->setLineLength(0);
  encoder << user << ':' << password;
  encoder.close();
  return text.str();
}

// A token with other characters could end the header and start another.
bool fits_header(std::string_view token) {
  return !token.empty() && std::ranges::all_of(token, [](char c) { return c > ' ' && c <= '~'; });
}

Grant bearer_grant(std::string_view token, Duration lifetime) {
  return {Secret(fmt::format("Bearer {}", token)), {Secret(std::string(token))}, lifetime};
}

HttpRequest client_credentials_request(const OAuthClient& client) {
  return {
      .method = "POST",
      .body = "grant_type=client_credentials" + (client.scope.empty() ? "" : "&scope=" + form_encoded(client.scope)),
      .accept = "application/json",
      .content_type = "application/x-www-form-urlencoded"};
}

// Only the codes of RFC 6749, 5.2 are repeated, since other text may echo a secret.
std::string describe_token_refusal(int status, std::string_view code) {
  constexpr auto advice = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"invalid_client", "check client_id, that its key or secret is registered, and this machine's clock"},
      {"invalid_grant", "check that the client's key or secret is registered, and this machine's clock"},
      {"invalid_request", "check auth.type and token_url"},
      {"invalid_scope", "check auth.scope against the client's rights"},
      {"unauthorized_client", "have the client_credentials grant enabled for this client"},
      {"unsupported_grant_type", "have the client_credentials grant enabled"},
  });
  for (const auto& [known, words] : advice) {
    if (code == known) {
      return fmt::format("the token endpoint refused with HTTP {}, {}; {}", status, known, words);
    }
  }
  return fmt::format("the token endpoint answered HTTP {}{}", status,
                     status >= 300 && status < 400 ? "; redirects are not followed, so check token_url" : "");
}

}  // namespace

Grant grant_of(const BearerAuth& auth) {
  const Secret token = read_secret(auth.token);
  if (!fits_header(trim(token.reveal()))) {
    throw Error(ErrorKind::configuration, "the token must be one word of ASCII, without \"Bearer\" before it");
  }
  return bearer_grant(trim(token.reveal()), file_lifetime);
}

Grant grant_of(const BasicAuth& auth) {
  const Secret password = read_secret(auth.password);
  const std::string credentials = basic_credentials(auth.user, password.reveal());
  return {Secret("Basic " + credentials), {Secret(credentials), password}, file_lifetime};
}

HttpRequest discovery_request() {
  return {.method = "GET", .target = "/.well-known/smart-configuration", .accept = "application/json"};
}

std::string read_discovery(const HttpReply& reply, const FhirSettings& settings) {
  const auto fault = [](std::string_view what) {
    return Error(ErrorKind::network, fmt::format("SMART discovery: {}", what));
  };
  if (reply.status != 200) {
    throw fault(reply.status == 0 ? reply.failure
                                  : fmt::format("HTTP {}; check the base URL, or set auth.token_url", reply.status));
  }
  std::string text(Json::parse(reply.body).value_or(Json{})["token_endpoint"].text());
  Url url;
  try {
    url = parse_url(text);
  } catch (const Error&) {
    throw fault("the reply names no usable token_endpoint; set auth.token_url");
  }
  // A server that is reached over TLS cannot talk the gateway out of it.
  if (!url.secure && !settings.allow_plain_text && (!is_loopback(url.address.host) || parse_url(settings.url).secure)) {
    throw fault("the server names a token endpoint without TLS; set an https auth.token_url, or allow_plain_text");
  }
  return text;
}

HttpRequest token_request(const ClientCredentialsAuth& auth) {
  HttpRequest request = client_credentials_request(auth.client);
  const std::string id = form_encoded(auth.client.client_id);
  const std::string secret = form_encoded(read_secret(auth.secret).reveal());
  if (auth.secret_in_body) {
    request.body += fmt::format("&client_id={}&client_secret={}", id, secret);
  } else {
    request.authorization = Secret("Basic " + basic_credentials(id, secret));
  }
  return request;
}

HttpRequest token_request(const SmartAuth& auth, const std::string& token_url, Instant now) {
  HttpRequest request = client_credentials_request(auth.client);
  request.body += fmt::format("&client_assertion_type={}&client_assertion={}",
                              form_encoded("urn:ietf:params:oauth:client-assertion-type:jwt-bearer"),
                              SigningKey(auth).assertion(token_url, now).reveal());
  return request;
}

Grant read_token(const HttpReply& reply) {
  if (reply.status == 0) {
    throw Error(ErrorKind::network, "the token endpoint " + reply.failure);
  }
  const Json body = Json::parse(reply.body).value_or(Json{});
  if (reply.status != 200) {
    throw Error(ErrorKind::network, describe_token_refusal(reply.status, body["error"].text()));
  }
  const Json& type = body["token_type"];
  if (!fits_header(body["access_token"].text()) || (type && !equal_ignoring_case(type.text(), "bearer"))) {
    throw Error(ErrorKind::network, "the token endpoint's reply holds no bearer token; check token_url");
  }
  // Some servers write it as text. Without it, the longest that SMART recommends is assumed.
  const Json& expires_in = body["expires_in"];
  const auto seconds = parse_number(expires_in.text().empty() ? expires_in.literal() : expires_in.text());
  return bearer_grant(body["access_token"].text(),
                      seconds ? from_seconds(std::clamp(*seconds, 0.0, to_seconds(24h))) : 5min);
}

}  // namespace ventgate::gateway
