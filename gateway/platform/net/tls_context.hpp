#pragma once

#include <optional>
#include <string>
#include <utility>

#include <openssl/types.h>

#include "ventgate/gateway/platform/security/tls_settings.hpp"

// All of the TLS policy. Asio and Poco each allocate their own context, and hand it here to be set up.
namespace ventgate::gateway {

// These throw a configuration Error if a file cannot be used.
void set_up_tls_client(SSL_CTX* context, const TlsSettings& settings, const std::string& host);
void set_up_tls_server(SSL_CTX* context, const TlsSettings& settings);
void check_own_certificate(const TlsSettings& settings);

// The name for the handshake's server name indication (SNI). It is empty for an IP address, which SNI does not allow.
std::string indicated_name(const TlsSettings& settings, const std::string& host);

// Returns a text that changes when one of the TLS files does.
std::string stamp_of_files(const TlsSettings& settings);

// Keeps a context until its files are renewed, since the system's authorities take long to load.
template <class Context>
class RenewedContext {
 public:
  // If `make` throws, the last context stays.
  template <class Make>
  Context& get(const TlsSettings& settings, Make make) {
    if (std::string stamp = stamp_of_files(settings); !context_ || stamp != stamp_) {
      context_ = make();
      stamp_ = std::move(stamp);
    }
    return *context_;
  }
  Context& last() { return *context_; }

 private:
  std::optional<Context> context_;
  std::string stamp_;
};

}  // namespace ventgate::gateway
