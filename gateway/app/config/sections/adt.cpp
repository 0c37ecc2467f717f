#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/config/sections/sections.hpp"
#include "ventgate/gateway/app/config/security/security.hpp"
#include "ventgate/gateway/ehr/adt/allow_list.hpp"
#include "ventgate/mapping/hl7/character_set.hpp"

namespace ventgate::gateway {

Address read_listen_address(const Setting& listen) {
  const auto written = listen.text();
  auto address = written ? parse_address(trim(*written)) : std::nullopt;
  if (address && address->host == "localhost") {
    address->host = "127.0.0.1";
  }
  if (written && (!address || !is_network(address->host) || address->host.find('/') != std::string::npos)) {
    listen.fault(quote(*written) + " is not an address of this machine and a port, such as 127.0.0.1:2576");
    return {};
  }
  return address.value_or(Address{});
}

AdtSettings read_adt(const Setting& adt, const mapping::Site& site, const std::filesystem::path& shipped_profiles,
                     mapping::Faults& faults) {
  using namespace std::chrono_literals;
  adt.allow({"listen", "allow", "max_connections", "max_message_kb", "idle_timeout", "facilities", "authority",
             "assumed_authority", "character_set", "processing_id", "height_codes", "height_units", "tls",
             "allow_plain_text"});
  AdtSettings settings{.listen = read_listen_address(adt.required("listen"))};
  settings.tls = read_listener_tls(adt, settings.listen.host);
  if (const Setting allow = adt["allow"]) {
    settings.allow.clear();
    for (const Setting& item : at_least_one(allow)) {
      if (!is_network(settings.allow.emplace_back(item.text().value_or("")))) {
        item.fault("expected an IP address or a network, such as 10.20.0.5 or 10.20.0.0/24");
      }
    }
  } else if (!settings.listen.host.empty() && !is_loopback(settings.listen.host)) {
    adt["listen"].fault("whoever reaches this port decides whose chart is written; list the senders in adt.allow");
  }
  assign(settings.max_connections, adt["max_connections"].integer(1, 500));
  assign(settings.max_message_kb, adt["max_message_kb"].integer(1, 16 << 10));
  assign(settings.idle_timeout, adt["idle_timeout"].duration(10ms, std::chrono::days{30}));
  for (const Setting& facility : adt["facilities"].items()) {
    settings.facilities.push_back(facility.text().value_or(""));
  }
  if (!adt["facilities"] && !site.facility.empty()) {
    settings.facilities = {site.facility};
  }

  mapping::FeedSettings& feed = settings.feed;
  assign(feed.authority, adt["authority"].text());
  assign(feed.assumed_authority, adt["assumed_authority"].text());
  assign(feed.processing_id, adt["processing_id"].choice<const char*>({{"P", "P"}, {"T", "T"}, {"D", "D"}}));
  assign(feed.character_set, adt["character_set"].text());
  if (mapping::iconv_name(feed.character_set) == nullptr) {
    adt["character_set"].fault("unknown character set " + quote(feed.character_set) +
                               suggest(feed.character_set, mapping::hl7_character_sets()));
  }
  feed.terms = mapping::load_feed_terms(shipped_profiles, adt, faults);
  return settings;
}

}  // namespace ventgate::gateway
