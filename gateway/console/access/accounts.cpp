#include "ventgate/gateway/console/access/accounts.hpp"

#include <algorithm>
#include <array>

#include <argon2.h>
#include <fmt/format.h>
#include <openssl/rand.h>
#include <openssl/sha.h>

#include "ventgate/core/base/encoding.hpp"
#include "ventgate/core/base/error.hpp"

namespace ventgate::gateway {
namespace {

std::string argon2id_of(const std::string& password) {
  // RFC 9106's choice for little memory, in one lane.
  constexpr std::uint32_t passes = 3;
  constexpr std::uint32_t memory_kib = 64 << 10;
  const std::string salt = random_token().reveal().substr(0, 32);
  std::array<char, 256> encoded{};
  const int status = argon2id_hash_encoded(passes, memory_kib, 1, password.data(), password.size(), salt.data(),
                                           salt.size(), 32, encoded.data(), encoded.size());
  if (status != ARGON2_OK) {
    throw std::runtime_error(argon2_error_message(status));
  }
  return encoded.data();
}

}  // namespace

void check_account_name(std::string_view name) {
  const auto allowed = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '.' || c == '_' || c == '-' || c == '@';
  };
  if (name.empty() || name.size() > 64 || !std::ranges::all_of(name, allowed)) {
    throw Error(ErrorKind::usage, "give a name of 1 to 64 letters, digits and . _ - @");
  }
}

std::string hash_password(const Secret& password) {
  const std::string& text = password.reveal();
  const auto characters = std::ranges::count_if(text, [](unsigned char c) { return (c & 0xC0) != 0x80; });
  if (!is_utf8(text) || characters < 12 || characters > 256) {
    throw Error(ErrorKind::usage, "a password needs 12 to 256 characters, in UTF-8; nothing was changed");
  }
  return argon2id_of(text);
}

bool password_matches(const std::optional<Account>& account, const Secret& password) {
  const std::string& text = password.reveal();
  if (!account || account->token) {
    argon2id_of(text);
    return false;
  }
  return argon2id_verify(account->credential.c_str(), text.data(), text.size()) == ARGON2_OK;
}

Secret random_token() {
  std::array<unsigned char, 32> bytes{};
  if (RAND_bytes(bytes.data(), static_cast<int>(bytes.size())) != 1) {
    throw std::runtime_error("the system gives no random numbers");
  }
  return Secret(fmt::format("{:02x}", fmt::join(bytes, "")));
}

std::string hash_token(const Secret& token) {
  const std::vector<unsigned char> bytes(token.reveal().begin(), token.reveal().end());
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(bytes.data(), bytes.size(), digest.data());
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

}  // namespace ventgate::gateway
