#pragma once

#include <deque>
#include <functional>
#include <string>

#include "ventgate/gateway/ehr/fhir/auth/grants.hpp"
#include "ventgate/gateway/platform/base/clock.hpp"

namespace ventgate::gateway {

// Puts credentials on the requests to one server, and on no other. It renews them before they run out, and once more
// when the server answers 401.
class Authorizer {
 public:
  using TokenExchange = std::function<HttpReply(const OAuthClient&, const HttpRequest&)>;

  Authorizer(FhirSettings settings, HttpExchange server, TokenExchange token_endpoint, Clock clock);

  // If there are no credentials to be had, nothing is sent and the reply's failure says why.
  HttpReply exchange(HttpRequest request);

  // Blanks the credentials in use, which a server may have echoed.
  void conceal(std::string& text) const;

 private:
  // Gets new credentials, or returns false with failure_ set.
  bool renew();
  Grant obtain();
  Grant obtain_smart(const SmartAuth& auth);
  Grant ask(const OAuthClient& client, const HttpRequest& request);

  FhirSettings settings_;
  HttpExchange server_;
  TokenExchange token_endpoint_;
  Clock clock_;
  std::string discovered_url_;
  Secret authorization_;
  Duration renew_at_ = Duration::min();
  Duration expires_at_ = Duration::min();
  std::deque<Secret> recent_;
  HttpReply failure_;
};

}  // namespace ventgate::gateway
