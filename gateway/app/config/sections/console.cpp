#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/config/sections/sections.hpp"
#include "ventgate/gateway/app/config/security/security.hpp"

namespace ventgate::gateway {
namespace {

std::vector<std::string> read_console_hosts(const Setting& console, const std::string& own) {
  std::vector<std::string> hosts;
  for (const Setting& item : console["hosts"].items()) {
    const std::string& host = hosts.emplace_back(lower_case(trim(item.text().value_or(""))));
    if (host.find_first_of("/*@: ") != std::string::npos && !is_ip_address(host)) {
      item.fault("expected one host name or address with no port, such as ventgate.general.example");
    }
  }
  const bool everywhere = own == "0.0.0.0" || own == "::";
  if (everywhere && hosts.empty()) {
    console["listen"].fault("list the names or addresses that browsers will use in console.hosts");
  }
  if (everywhere || is_loopback(own)) {
    hosts.insert(hosts.end(), {"localhost", "127.0.0.1", "::1"});
  }
  if (!everywhere) {
    hosts.push_back(lower_case(own));
  }
  return hosts;
}

std::string read_manual_entry_source(const Setting& from, const std::vector<DestinationConfig>& destinations) {
  const auto id = from.text();
  for (const DestinationConfig& destination : destinations) {
    if (std::holds_alternative<FhirSettings>(destination.transport) && (!id || *id == destination.id)) {
      return destination.id;
    }
  }
  if (id) {
    from.fault(quote(*id) + " is not the id of a destination of type fhir");
  }
  return "";
}

}  // namespace

ConsoleSettings read_console(const Setting& console, const std::vector<DestinationConfig>& destinations,
                             const std::filesystem::path& shipped_profiles, mapping::Faults& faults) {
  using namespace std::chrono_literals;
  constexpr std::chrono::days decade{3650};
  console.allow({"listen", "tls", "allow_plain_text", "hosts", "sign_in_idle", "sign_in_lifetime", "max_requests_per_s",
                 "keep_breaths", "keep_audit", "manual_entries_from", "manual_entry_codes"});
  ConsoleSettings settings{.listen = read_listen_address(console.required("listen"))};
  settings.tls = read_listener_tls(console, settings.listen.host);
  settings.hosts = read_console_hosts(console, settings.listen.host);
  assign(settings.sign_in_idle, console["sign_in_idle"].duration(1s, std::chrono::days{30}));
  assign(settings.sign_in_lifetime, console["sign_in_lifetime"].duration(1s, std::chrono::days{30}));
  assign(settings.max_requests_per_s, console["max_requests_per_s"].integer(1, 100'000));
  assign(settings.keep_breaths, console["keep_breaths"].duration(1min, decade));
  assign(settings.keep_audit, console["keep_audit"].duration(24h, decade));
  settings.manual_entries_from = read_manual_entry_source(console["manual_entries_from"], destinations);
  const Setting own_codes = console["manual_entry_codes"];
  settings.manual_entry_codes = read_search_codes(
      own_codes ? own_codes
                : Setting::load(shipped_profiles / "base/lookup.yaml", faults).required("manual_entry_codes"));
  return settings;
}

}  // namespace ventgate::gateway
