#pragma once

#include <string>

#include "ventgate/gateway/platform/json/json.hpp"
#include "ventgate/gateway/platform/security/pem.hpp"
#include "ventgate/gateway/records/config/fhir_settings.hpp"

namespace ventgate::gateway {

// The key of a SMART backend service. Its kind decides between RS384 and ES384.
class SigningKey {
 public:
  // Throws a configuration Error if the key cannot be read, or suits neither algorithm.
  explicit SigningKey(const SmartAuth& settings);

  // The site registers this public key (RFC 7517) with the server.
  [[nodiscard]] const Json& public_jwk() const { return jwk_; }
  // A JWT that proves to `token_url`, once, who the client is.
  [[nodiscard]] Secret assertion(const std::string& token_url, Instant now) const;

 private:
  std::string client_id_;
  std::string jku_;
  PrivateKey key_;
  Json jwk_;
};

}  // namespace ventgate::gateway
