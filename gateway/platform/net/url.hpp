#pragma once

#include <string>

#include "ventgate/gateway/platform/net/address.hpp"

namespace ventgate::gateway {

struct Url {
  bool secure = false;
  Address address;
  std::string authority;  // as in a Host header
  std::string path;       // escaped, with the query if there is one
};

// Takes http and https, with no user name, password or fragment. Throws a configuration Error that names no setting and
// does not repeat the text, which may hold a secret.
Url parse_url(const std::string& text);

// Escapes the characters of `reserved`, and those that no URL may hold.
std::string percent_encode(const std::string& text, const std::string& reserved);
// Returns nothing if a % starts no escape.
std::optional<std::string> percent_decode(std::string_view text, bool plus_is_space);

}  // namespace ventgate::gateway
