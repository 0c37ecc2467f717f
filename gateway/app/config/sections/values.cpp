#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/config/sections/sections.hpp"

namespace ventgate::gateway {

mapping::TimeZone read_zone(const Setting& zone) {
  const auto name = zone.text();
  const auto found = name ? mapping::TimeZone::find(*name) : std::nullopt;
  if (name && !found) {
    zone.fault("unknown time zone " + quote(*name) + "; use a name of the tz database, such as Europe/Berlin or UTC");
  }
  return found.value_or(mapping::TimeZone{});
}

std::vector<Setting> at_least_one(const Setting& list) {
  std::vector<Setting> items = list.items();
  if (list.is_list() && items.empty()) {
    list.fault("needs at least one entry");
  }
  return items;
}

void Distinct::check(const std::string& value, const Setting& setting) {
  const auto [first, added] = lines_.try_emplace(value, setting.place().line);
  if (!added && !value.empty()) {
    setting.fault(fmt::format("{} is already used on line {}", quote(value), first->second));
  }
}

std::string read_eui64(const Setting& setting) {
  const std::string written = setting.text().value_or("");
  std::string digits;
  for (const char c : trim(written)) {
    if (c != '-' && c != ':') {
      digits += c >= 'a' && c <= 'f' ? static_cast<char>(c - 'a' + 'A') : c;
    }
  }
  if (!written.empty() && (digits.size() != 16 || digits.find_first_not_of("0123456789ABCDEF") != std::string::npos)) {
    setting.fault(quote(written) + " is not an EUI-64, which has 16 hexadecimal digits");
  }
  return digits;
}

Address read_host_and_port(const Setting& parent) {
  const Setting host = parent.required("host");
  Address address{std::string(trim(host.text().value_or(""))), parent.required("port").integer(1, 65'535).value_or(0)};
  if (address.host.find('@') != std::string::npos) {
    host.fault("a host may hold no user name or password");
  } else if (address.host.find_first_of("/ ") != std::string::npos || parse_address(address.host)) {
    host.fault(quote(address.host) + " is not a host name or an address; the port has its own key");
  }
  return address;
}

}  // namespace ventgate::gateway
