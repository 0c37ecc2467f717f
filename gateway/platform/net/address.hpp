#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ventgate::gateway {

struct Address {
  std::string host;
  int port = 0;

  bool operator==(const Address&) const = default;
};

// "host:port" or "[::1]:port". Port 0 is allowed, for a listener that takes any.
std::optional<Address> parse_address(std::string_view text);
std::string to_string(const Address& address);

// These two go by the text alone, and ask no resolver.
bool is_ip_address(const std::string& host);
// True for 127.0.0.0/8, ::1 or localhost.
bool is_loopback(const std::string& host);

}  // namespace ventgate::gateway
