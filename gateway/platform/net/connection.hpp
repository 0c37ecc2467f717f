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
  // Returns at least one byte. The view is valid until the next call.
  std::string_view read(Deadline deadline);
  // Closes in good order, and throws unless the peer does the same: that is the only receipt from a peer that never
  // replies. A peer that refuses us may also close in good order, so it first gets `time_to_object` to close unasked.
  void finish(std::chrono::milliseconds time_to_object, Deadline deadline);

  // Any thread may call it. The call under way and all later ones fail.
  void cancel();

 private:
  class Socket;
  std::unique_ptr<Socket> socket_;
};

}  // namespace ventgate::gateway
