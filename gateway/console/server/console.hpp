#pragma once

#include <memory>
#include <string>

#include "ventgate/gateway/console/server/request_filter.hpp"
#include "ventgate/gateway/platform/http/server.hpp"

namespace ventgate::gateway {

// The web console and its API. It has threads and a connection to the store of its own, and reads journals and
// recordings itself, so the gateway's loop never waits for a browser. These calls come from that loop.
class Console {
 public:
  // Throws if it cannot listen, or use the state folder. The store must exist.
  Console(std::shared_ptr<const Config> config, Clock clock, EventSharer share);
  ~Console();

  // Call it after a reload. The console's address, and whether it has TLS, stay as they were.
  void follow(std::shared_ptr<const Config> config);
  // Closes connections that are too old. If an analyst has applied a profile, it calls `reload`, which
  // returns why it was refused, or nothing.
  void poll(const std::function<std::string()>& reload);

 private:
  WebServerSettings server_settings();
  std::shared_ptr<const Config> current();

  std::mutex mutex_;
  std::shared_ptr<const Config> config_;
  ConsoleContext context_;
  RequestFilter filter_{context_};
  WebServer server_;
};

}  // namespace ventgate::gateway
