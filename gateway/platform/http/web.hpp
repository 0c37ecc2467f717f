#pragma once

#include <map>
#include <stdexcept>
#include <string>
#include <vector>

// A request that the gateway serves, and its reply. Those that it sends are in http.hpp.
namespace ventgate::gateway {

struct WebRequest {
  std::string method;
  std::string target;
  std::map<std::string, std::string> headers;  // by name in lower case
  std::string body;
  std::string address;  // of the client
  bool secure = false;

  // Empty if it is absent.
  [[nodiscard]] std::string header(const std::string& name) const {
    const auto found = headers.find(name);
    return found == headers.end() ? "" : found->second;
  }
};

struct WebReply {
  int status = 200;
  std::string body;
  std::string type = "application/json";
  std::vector<std::pair<std::string, std::string>> headers;
};

// Ends a request with this status. The client sees the message.
class WebError : public std::runtime_error {
 public:
  WebError(int status, const std::string& message) : std::runtime_error(message), status_(status) {}

  [[nodiscard]] int status() const { return status_; }

 private:
  int status_;
};

WebReply error_reply(int status, std::string_view message);

}  // namespace ventgate::gateway
