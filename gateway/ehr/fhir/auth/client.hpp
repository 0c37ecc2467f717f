#pragma once

#include <stop_token>

#include "ventgate/gateway/ehr/fhir/auth/authorizer.hpp"
#include "ventgate/gateway/platform/http/http_client.hpp"

namespace ventgate::gateway {

// Sends authorised requests to one FHIR server.
class FhirClient {
 public:
  explicit FhirClient(const FhirSettings& settings);

  HttpReply exchange(const HttpRequest& request) { return authorizer_.exchange(request); }
  void conceal(std::string& text) const { authorizer_.conceal(text); }
  // Any thread may call it. The exchange under way and every later one fail at once.
  void cancel();
  [[nodiscard]] bool cancelled() const { return stop_.stop_requested(); }

 private:
  HttpReply ask_token_endpoint(const OAuthClient& client, const HttpRequest& request);

  FhirSettings settings_;
  HttpClient server_;
  Authorizer authorizer_;
  std::stop_source stop_;
};

}  // namespace ventgate::gateway
