#pragma once

#include <span>
#include <string>

namespace ventgate::gateway {

// True for an IPv4 or IPv6 address, or a network such as 10.20.0.0/24. Host names are not trusted.
bool is_network(const std::string& text);
bool is_allowed(const std::string& address, std::span<const std::string> networks);

}  // namespace ventgate::gateway
