#include "ventgate/gateway/ehr/fhir/auth/client.hpp"

#include "ventgate/gateway/platform/net/url.hpp"

namespace ventgate::gateway {

FhirClient::FhirClient(const FhirSettings& settings)
    : settings_(settings),
      server_(settings.url, settings.timeout, settings.tls),
      authorizer_(
          settings, [this](const HttpRequest& request) { return server_.exchange(request); },
          [this](const OAuthClient& client, const HttpRequest& request) { return ask_token_endpoint(client, request); },
          host_clock) {}

void FhirClient::cancel() {
  stop_.request_stop();
  server_.cancel();
}

// Each request has a new connection: one on a kept connection may be repeated, and an assertion is good only once.
HttpReply FhirClient::ask_token_endpoint(const OAuthClient& client, const HttpRequest& request) {
  TlsSettings tls = client.tls.value_or(settings_.tls);
  if (!client.tls && parse_url(client.token_url).address.host != parse_url(settings_.url).address.host) {
    tls.server_name.clear();
  }
  HttpClient endpoint(client.token_url, settings_.timeout, tls);
  const std::stop_callback on_cancel(stop_.get_token(), [&] { endpoint.cancel(); });
  return endpoint.exchange(request);
}

}  // namespace ventgate::gateway
