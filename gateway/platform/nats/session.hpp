#pragma once

#include <functional>
#include <memory>
#include <string>

#include "ventgate/gateway/platform/nats/bus.hpp"

namespace ventgate::gateway {

// One connection to one server, through libnats. Its calls may block.
class NatsSession {
 public:
  // Reads the credentials anew. Throws an Error that says why it cannot connect.
  NatsSession(const NatsSettings& settings, const Address& server);
  // Gives what is unsent a moment to leave.
  ~NatsSession();

  // `receive` is called on the library's thread, perhaps even after the session has ended.
  void subscribe(const std::string& subject, std::function<void(Incoming)> receive);
  void publish(const Outgoing& message);

  [[nodiscard]] bool is_open() const;
  // The server's last complaint, such as a missing permission, or why the connection closed.
  [[nodiscard]] std::string complaint() const;

 private:
  struct Handles;

  std::unique_ptr<Handles> handles_;
};

// Call it before anything uses OpenSSL.
void prepare_nats_library();
// Ends the library's threads, once there is no session left.
void close_nats_library();

}  // namespace ventgate::gateway
