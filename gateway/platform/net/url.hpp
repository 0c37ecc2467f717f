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

// Of http or https, with no user name, password or fragment. Throws a configuration Error that names no place and
// does not repeat the text, which may hold a secret.
Url parse_url(const std::string& text);

}  // namespace ventgate::gateway
