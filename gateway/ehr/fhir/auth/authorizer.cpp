#include "ventgate/gateway/ehr/fhir/auth/authorizer.hpp"

#include <algorithm>
#include <utility>

#include <Poco/String.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/overloaded.hpp"
#include "ventgate/mapping/base/escape.hpp"

namespace ventgate::gateway {

Authorizer::Authorizer(FhirSettings settings, HttpExchange server, TokenExchange token_endpoint, Clock clock)
    : settings_(std::move(settings)),
      server_(std::move(server)),
      token_endpoint_(std::move(token_endpoint)),
      clock_(std::move(clock)) {}

HttpReply Authorizer::exchange(HttpRequest request) {
  if (clock_().steady >= renew_at_ && !renew()) {
    if (clock_().steady >= expires_at_) {
      return failure_;
    }
    // The old token serves while it lasts, without a wait for a failing endpoint before every request.
    renew_at_ = expires_at_;
  }
  request.authorization = authorization_;
  HttpReply reply = server_(request);
  if (reply.status != 401) {
    return reply;
  }
  renew_at_ = expires_at_ = Duration::min();
  if (!renew()) {
    return failure_;
  }
  // The same password again would only bring the account nearer to being locked.
  if (request.authorization == authorization_) {
    return reply;
  }
  request.authorization = authorization_;
  return server_(request);
}

bool Authorizer::renew() {
  constexpr Duration longest_margin = std::chrono::minutes(1);
  constexpr std::size_t most_recent = 8;
  const Duration asked = clock_().steady;
  failure_ = {};
  try {
    Grant grant = obtain();
    authorization_ = std::move(grant.authorization);
    expires_at_ = asked + grant.lifetime;
    renew_at_ = expires_at_ - std::min(grant.lifetime / 2, longest_margin);
    recent_.insert(recent_.begin(), grant.parts.begin(), grant.parts.end());
    recent_.resize(std::min(recent_.size(), most_recent));
    return true;
  } catch (const Error& error) {
    failure_.failure = std::string("cannot authenticate: ") + error.what();
    discovered_url_.clear();
    return false;
  }
}

Grant Authorizer::obtain() {
  return std::visit(
      Overloaded{[](std::monostate) { return Grant{}; }, [](const BearerAuth& auth) { return grant_of(auth); },
                 [](const BasicAuth& auth) { return grant_of(auth); },
                 [&](const ClientCredentialsAuth& auth) { return ask(auth.client, token_request(auth)); },
                 [&](const SmartAuth& auth) { return obtain_smart(auth); }},
      settings_.auth);
}

Grant Authorizer::obtain_smart(const SmartAuth& auth) {
  OAuthClient client = auth.client;
  if (client.token_url.empty()) {
    if (discovered_url_.empty()) {
      const HttpReply reply = server_(discovery_request());
      failure_.retry_after = reply.retry_after;
      discovered_url_ = read_discovery(reply, settings_);
    }
    client.token_url = discovered_url_;
  }
  return ask(client, token_request(auth, client.token_url, clock_().wall));
}

Grant Authorizer::ask(const OAuthClient& client, const HttpRequest& request) {
  const HttpReply reply = token_endpoint_(client, request);
  failure_.retry_after = reply.retry_after;
  return read_token(reply);
}

void Authorizer::conceal(std::string& text) const {
  for (const Secret& secret : recent_) {
    const std::string quoted = mapping::json_text(secret.reveal());
    const std::string in_json = quoted.substr(1, quoted.size() - 2);
    for (const std::string& form : {secret.reveal(), in_json, Poco::replace(in_json, "/", "\\/")}) {
      Poco::replaceInPlace(text, form, std::string("***"));
    }
  }
}

}  // namespace ventgate::gateway
