#include "ventgate/gateway/ehr/adt/allow_list.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>

#include <arpa/inet.h>

namespace ventgate::gateway {
namespace {

// IPv4 is mapped into IPv6, as a socket that takes both reports it.
struct Network {
  std::array<unsigned char, 16> bytes{};
  std::size_t prefix_bits = 128;

  [[nodiscard]] bool bit(std::size_t index) const { return (bytes.at(index / 8) & (0x80U >> (index % 8))) != 0; }
};

std::optional<Network> parse_network(const std::string& text) {
  const std::string address = text.substr(0, text.find('/'));
  const bool is_v4 = address.find(':') == std::string::npos;
  Network network;
  if (inet_pton(AF_INET6, ((is_v4 ? "::ffff:" : "") + address).c_str(), network.bytes.data()) != 1 ||
      (is_v4 && address.find('.') == std::string::npos)) {
    return std::nullopt;
  }
  if (address.size() < text.size()) {
    unsigned char bits = 0;
    const char* end = text.data() + text.size();
    const auto read = std::from_chars(text.data() + address.size() + 1, end, bits);
    network.prefix_bits = bits + (is_v4 ? 96U : 0U);
    if (read.ec != std::errc{} || read.ptr != end || network.prefix_bits > 128) {
      return std::nullopt;
    }
  }
  return network;
}

}  // namespace

bool is_network(const std::string& text) { return parse_network(text).has_value(); }

bool is_allowed(const std::string& address, std::span<const std::string> networks) {
  const auto host = parse_network(address.substr(0, address.find('%')));
  return host && std::ranges::any_of(networks, [&](const std::string& text) {
           const auto network = parse_network(text);
           std::size_t shared = 0;
           while (network && shared < network->prefix_bits && network->bit(shared) == host->bit(shared)) {
             ++shared;
           }
           return network && shared == network->prefix_bits;
         });
}

}  // namespace ventgate::gateway
