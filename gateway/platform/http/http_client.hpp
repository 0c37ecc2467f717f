#pragma once

#include <memory>
#include <string>

#include "ventgate/core/base/time.hpp"
#include "ventgate/gateway/platform/http/http.hpp"
#include "ventgate/gateway/platform/security/tls_settings.hpp"

namespace ventgate::gateway {

// One kept-alive connection to one origin, over TLS if the URL says https. It follows no redirect.
class HttpClient {
 public:
  static constexpr std::size_t largest_reply = 8 << 20;

  // `timeout` covers a whole exchange, from the name's lookup to the reply's last byte. Throws a configuration Error
  // if the URL cannot be used.
  HttpClient(const std::string& base_url, Duration timeout, const TlsSettings& tls = {});
  ~HttpClient();

  // The request must be safe to repeat: it is sent again if the server had dropped the idle connection.
  HttpReply exchange(const HttpRequest& request);
  // Any thread may call it. The exchange under way and every later one fail at once.
  void cancel();

 private:
  class Connection;
  std::unique_ptr<Connection> connection_;
};

}  // namespace ventgate::gateway
