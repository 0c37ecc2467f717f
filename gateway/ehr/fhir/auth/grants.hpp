#pragma once

#include <string>
#include <vector>

#include "ventgate/gateway/platform/http/http.hpp"
#include "ventgate/gateway/records/config/fhir_settings.hpp"

// The requests that get credentials, and what their replies mean. All throw an Error that repeats no secret and no free
// text of a reply.
namespace ventgate::gateway {

struct Grant {
  Secret authorization;       // the header's value
  std::vector<Secret> parts;  // what a careless server might echo
  Duration lifetime{};
};

Grant grant_of(const BearerAuth& auth);
Grant grant_of(const BasicAuth& auth);

HttpRequest discovery_request();
// Returns the token URL. Like the destination's own, it needs TLS unless plain text is allowed.
std::string read_discovery(const HttpReply& reply, const FhirSettings& settings);

HttpRequest token_request(const ClientCredentialsAuth& auth);
HttpRequest token_request(const SmartAuth& auth, const std::string& token_url, Instant now);
Grant read_token(const HttpReply& reply);

}  // namespace ventgate::gateway
