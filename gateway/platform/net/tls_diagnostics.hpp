#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include <openssl/types.h>

namespace ventgate::gateway {

// Watches a connection's handshake, to say why it failed. The libraries' errors often cannot: in TLS 1.3 a refused
// client certificate shows only at the first read, and many servers then close without an alert.
class TlsDiagnostics {
 public:
  // This object must not move while it watches. A watched context may have one connection at a time.
  void watch(SSL_CTX* context);
  void watch(SSL* connection);

  // Call it before each new connection.
  void forget() { *this = {}; }

  // Says what went wrong with the peer and what to do. Returns `cause` if TLS had no part in it.
  [[nodiscard]] std::string explain(std::string_view cause, bool timed_out) const;

 private:
  static void on_message(int sent, int version, int type, const void* bytes, std::size_t size, SSL* connection,
                         void* diagnostics);
  void note_received(int type, std::span<const unsigned char> message, SSL* connection);
  [[nodiscard]] std::string explain_own_certificate() const;

  bool started_ = false;
  bool server_ = false;
  bool not_tls_ = false;
  bool finished_ = false;
  bool heard_data_ = false;
  bool certificate_requested_ = false;
  bool peer_shows_none_ = false;
  bool own_missing_ = false;
  bool own_expired_ = false;
  long verify_error_ = 0;
  std::optional<int> alert_sent_;
  std::optional<int> alert_received_;
};

}  // namespace ventgate::gateway
