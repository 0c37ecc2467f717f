#pragma once

#include <functional>
#include <memory>

#include "ventgate/gateway/platform/base/clock.hpp"
#include "ventgate/gateway/platform/http/web.hpp"
#include "ventgate/gateway/platform/net/address.hpp"
#include "ventgate/gateway/platform/security/tls_settings.hpp"

namespace ventgate::gateway {

struct WebLimits {
  int connections = 0;
  int connections_of_an_address = 0;
  int requests_of_a_connection = 0;  // 0 for no limit
  Duration silence{};                // within a request
  Duration keep_alive{};             // between requests
  std::size_t body_bytes = 0;
  bool needs_length = true;  // a body must match its Content-Length, and may not come in chunks
};

struct WebServerSettings {
  Address address;
  WebLimits limits;
  // Many threads call these two. `answer` does not throw. Without `tls`, the server speaks plain HTTP.
  std::function<WebReply(const WebRequest&)> answer;
  std::function<std::optional<TlsSettings>()> tls;
  WebReply too_large;                                        // answers a body that is over the limit
  std::vector<std::pair<std::string, std::string>> headers;  // go on every reply
  int niceness = 0;                                          // of the threads that serve
  std::string log_subject;
  std::string listen_failure;  // the Error's text if the server cannot listen, with {} for the cause
};

// HTTP or HTTPS, with a thread for each connection. It serves the console and the test EHR.
class WebServer {
 public:
  // Throws a network Error if it cannot listen.
  WebServer(WebServerSettings settings, Clock clock);
  ~WebServer();

  [[nodiscard]] int port() const;
  // Ends old connections, such as that of a client that trickles its request or does not read its reply.
  void close_older_than(Duration age);

 private:
  struct Running;
  std::unique_ptr<Running> running_;
};

}  // namespace ventgate::gateway
