#pragma once

#include <chrono>
#include <memory>
#include <string_view>

#include "ventgate/gateway/platform/net/address.hpp"
#include "ventgate/gateway/platform/security/tls_settings.hpp"

namespace ventgate::gateway {

// A client's TCP or TLS connection whose calls block until a deadline. They throw an Error, and close it, if they fail
// or the deadline passes.
class Connection {
 public:
  using Deadline = std::chrono::steady_clock::time_point;

  explicit Connection(Address address, std::optional<TlsSettings> tls = {});
  ~Connection();

  [[nodiscard]] bool is_open() const;
  void open(Deadline deadline);
  void write(std::string_view bytes, Deadline deadline);
  // At least one byte, valid until the next call.
  std::string_view read(Deadline deadline);
  // For a peer that never speaks. Closes in good order, and throws unless the peer has read all and then done the same.
  // A peer that turns us away closes too, and may do it in good order. It gets `time_to_object` to do so unasked.
  void finish(std::chrono::milliseconds time_to_object, Deadline deadline);

  // From any thread: fails the call under way and all later ones.
  void cancel();

 private:
  class Socket;
  std::unique_ptr<Socket> socket_;
};

}  // namespace ventgate::gateway
