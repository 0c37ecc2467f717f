#pragma once

#include <functional>
#include <string>

#include "ventgate/gateway/platform/security/secret.hpp"

namespace ventgate::gateway {

struct HttpRequest {
  std::string method;
  std::string target;  // after the base URL, escaped: empty, or such as "/Patient?identifier=..."
  std::string body;
  std::string if_none_exist;
  std::string accept = "application/fhir+json";
  std::string content_type = "application/fhir+json; charset=utf-8";
  Secret authorization;
};

struct HttpReply {
  int status = 0;  // 0 if no whole reply came
  std::string body;
  std::string retry_after;
  std::string failure;  // why no whole reply came
  std::string location;
};

// Sends one request and returns its reply. It does not throw. Authorisation wraps it, and tests can stand in for it.
using HttpExchange = std::function<HttpReply(const HttpRequest&)>;

}  // namespace ventgate::gateway
