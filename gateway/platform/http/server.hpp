#pragma once

#include <functional>
#include <memory>

#include "ventgate/gateway/platform/base/clock.hpp"
#include "ventgate/gateway/platform/http/web.hpp"
#include "ventgate/gateway/platform/net/address.hpp"
#include "ventgate/gateway/platform/security/tls_settings.hpp"

namespace ventgate::gateway {

// HTTP or HTTPS, with a thread for each connection and limits on their number, age and size.
class WebServer {
 public:
  // Both are called from many threads. `answer` does not throw.
  struct Owner {
    std::function<WebReply(const WebRequest&)> answer;
    std::function<std::optional<TlsSettings>()> tls;
  };

  // Throws a network Error if it cannot listen.
  WebServer(const Address& address, Owner owner, Clock clock);
  ~WebServer();
  WebServer(const WebServer&) = delete;
  WebServer& operator=(const WebServer&) = delete;

  [[nodiscard]] int port() const;
  // A client that trickles its request, or does not read its reply, loses its connection here.
  void close_overdue();

 private:
  struct Running;

  std::unique_ptr<Running> running_;
};

}  // namespace ventgate::gateway
