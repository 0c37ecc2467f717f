#include "ventgate/gateway/ehr/fhir/auth/signing_key.hpp"

#include <array>
#include <sstream>

#include <Poco/Base64Encoder.h>
#include <Poco/Crypto/EVPPKey.h>
#include <Poco/JWT/Signer.h>
#include <Poco/SHA2Engine.h>
#include <Poco/UUIDGenerator.h>
#include <openssl/core_names.h>
#include <openssl/evp.h>

#include "ventgate/core/base/error.hpp"

namespace ventgate::gateway {
namespace {

constexpr int p384_bytes = 48;

std::string base64_url(const std::vector<unsigned char>& bytes) {
  std::ostringstream text;
  Poco::Base64Encoder encoder(text, Poco::BASE64_URL_ENCODING | Poco::BASE64_NO_PADDING);
  encoder << std::string(bytes.begin(), bytes.end());
  encoder.close();
  return text.str();
}

std::string key_number(const PrivateKey& key, const char* name, int least_bytes = 0) {
  BIGNUM* number = nullptr;
  if (EVP_PKEY_get_bn_param(key.get(), name, &number) != 1) {
    throw Error(ErrorKind::configuration, "private_key lacks its public part");
  }
  const std::unique_ptr<BIGNUM, decltype(&BN_free)> owner(number, BN_free);
  std::vector<unsigned char> bytes(std::max(BN_num_bytes(number), least_bytes));
  BN_bn2binpad(number, bytes.data(), static_cast<int>(bytes.size()));
  return base64_url(bytes);
}

// The key has only its required members, in alphabetical order, as a thumbprint needs (RFC 7638).
Json bare_jwk(const PrivateKey& key) {
  Json jwk;
  if (EVP_PKEY_is_a(key.get(), "RSA") == 1 && EVP_PKEY_get_bits(key.get()) >= 2048) {
    return jwk.set("e", key_number(key, OSSL_PKEY_PARAM_RSA_E))
        .set("kty", "RSA")
        .set("n", key_number(key, OSSL_PKEY_PARAM_RSA_N));
  }
  std::array<char, 64> curve{};
  if (EVP_PKEY_is_a(key.get(), "EC") == 1 &&
      EVP_PKEY_get_group_name(key.get(), curve.data(), curve.size(), nullptr) == 1 &&
      std::string_view(curve.data()) == SN_secp384r1) {
    return jwk.set("crv", "P-384")
        .set("kty", "EC")
        .set("x", key_number(key, OSSL_PKEY_PARAM_EC_PUB_X, p384_bytes))
        .set("y", key_number(key, OSSL_PKEY_PARAM_EC_PUB_Y, p384_bytes));
  }
  throw Error(ErrorKind::configuration,
              "private_key must be an RSA key of 2048 bits or more, for RS384, or an EC key on P-384, for ES384");
}

std::string sign_es384(Poco::JWT::Token& token, const Poco::Crypto::EVPPKey& key) {
  constexpr std::size_t whole_signature = 2 * p384_bytes * 4 / 3;
  const Poco::JWT::Signer signer(Poco::makeShared<Poco::Crypto::ECKey>(key));
  // Poco 1.11 drops a leading zero byte of r or s, which spoils one signature in 128. Each try has new ones.
  for (;;) {
    std::string jwt = signer.sign(token, Poco::JWT::Signer::ALGO_ES384);
    if (jwt.size() - jwt.rfind('.') - 1 == whole_signature) {
      return jwt;
    }
  }
}

}  // namespace

SigningKey::SigningKey(const SmartAuth& settings)
    : client_id_(settings.client.client_id),
      jku_(settings.jku),
      key_(read_private_key(settings.key)),
      jwk_(bare_jwk(key_)) {
  Poco::SHA2Engine thumbprint;
  thumbprint.update(jwk_.write());
  jwk_.set("kid", settings.kid.empty() ? base64_url(thumbprint.digest()) : settings.kid);
  jwk_.set("alg", jwk_["kty"].text() == "RSA" ? "RS384" : "ES384").set("use", "sig");
}

Secret SigningKey::assertion(const std::string& token_url, Instant now) const {
  // SMART allows five minutes; one is left for a clock that runs ahead.
  const auto expiry = std::chrono::floor<std::chrono::seconds>(now) + std::chrono::minutes(4);
  try {
    Poco::JWT::Token token;
    token.setType("JWT");
    token.header().set("kid", std::string(jwk_["kid"].text()));
    if (!jku_.empty()) {
      token.header().set("jku", jku_);
    }
    token.setIssuer(client_id_);
    token.setSubject(client_id_);
    token.setAudience(token_url);
    token.setId(Poco::UUIDGenerator::defaultGenerator().createRandom().toString());
    token.payload().set("exp", Poco::Int64{expiry.time_since_epoch().count()});
    const Poco::Crypto::EVPPKey key(key_.get());
    if (jwk_["kty"].text() == "EC") {
      return Secret(sign_es384(token, key));
    }
    const Poco::JWT::Signer signer(Poco::makeShared<Poco::Crypto::RSAKey>(key));
    return Secret(signer.sign(token, Poco::JWT::Signer::ALGO_RS384));
  } catch (const Poco::Exception& failure) {
    throw Error(ErrorKind::configuration, std::string("private_key cannot sign: ") + failure.name());
  }
}

}  // namespace ventgate::gateway
