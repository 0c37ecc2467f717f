#include <array>

#include <unistd.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/config/sections/sections.hpp"
#include "ventgate/gateway/app/config/security/security.hpp"
#include "ventgate/gateway/cluster/exchange/names.hpp"

namespace ventgate::gateway {
namespace {

std::string short_host_name() {
  std::array<char, 256> buffer{};
  gethostname(buffer.data(), buffer.size() - 1);
  const std::string_view name = split(buffer.data(), '.').front();
  return std::string(is_plain_name(name) ? name : "unnamed");
}

// No fault repeats the text, which may hold a password.
void read_nats_url(std::string_view text, const Setting& url, NatsSettings& settings) {
  const std::size_t scheme_end = text.find("://");
  const std::string scheme = lower_case(text.substr(0, scheme_end));
  std::string rest(scheme_end == std::string_view::npos ? "" : text.substr(scheme_end + 3));
  if (rest.ends_with('/')) {
    rest.pop_back();
  }
  const auto address = parse_address(rest) ? parse_address(rest) : parse_address(rest + ":4222");
  if (rest.find('@') != std::string::npos) {
    url.fault("a URL may hold no user name or password; use `user` and `password`");
  } else if ((scheme != "nats" && scheme != "tls") || !address || address->port == 0 ||
             rest.find_first_of("/? ") != std::string::npos) {
    url.fault("expected nats://HOST:PORT or tls://HOST:PORT, or a list of them");
  } else {
    settings.servers.push_back(*address);
    settings.tls = scheme == "tls" ? settings.tls.value_or(TlsSettings{}) : settings.tls;
  }
}

}  // namespace

std::string read_plain_name(const Setting& name) {
  std::string text = name.text().value_or("");
  if (!text.empty() && !is_plain_name(text)) {
    name.fault(quote(text) + " cannot be used with NATS; use up to 64 letters, digits, - and _");
  }
  return text;
}

NatsSettings read_nats(const Setting& nats, std::vector<std::string_view> own_keys) {
  own_keys.insert(own_keys.end(), {"url", "tls", "allow_plain_text", "user", "password", "group", "name"});
  allow_discreetly(nats, own_keys);
  NatsSettings settings{.tls = read_client_tls(nats["tls"]),
                        .user = nats["user"].text().value_or(""),
                        .password = read_secret_source(nats, "password"),
                        .name = nats["name"] ? read_plain_name(nats["name"]) : short_host_name()};
  settings.group = nats["group"] ? read_plain_name(nats["group"]) : settings.group;
  const Setting urls = nats.required("url");
  for (const Setting& url : urls.is_list() ? at_least_one(urls) : std::vector{urls}) {
    const auto text = url.text();
    for (const std::string_view one : text ? split(*text, ',') : std::vector<std::string_view>{}) {
      read_nats_url(trim(one), url, settings);
    }
  }
  if (nats["user"] || nats["password"]) {
    static_cast<void>(nats.required("user"));
    static_cast<void>(nats.required("password"));
  }
  for (const Address& server : settings.tls ? std::vector<Address>{} : settings.servers) {
    check_plain_text(nats, urls, server.host, "use tls://");
  }
  check_client_tls(nats["tls"]);
  is_readable(nats, "password");
  return settings;
}

HubSettings read_hub(const Setting& nats) {
  using namespace std::chrono_literals;
  HubSettings hub{.nats = read_nats(nats, {"replicas", "lease", "keep", "keep_size"})};
  hub.replicas = nats["replicas"].integer(1, 5).value_or(hub.nats.servers.size() >= 3 ? 3 : 1);
  assign(hub.lease, nats["lease"].duration(2s, 5min));
  assign(hub.keep, nats["keep"].duration(1h, std::chrono::days{3650}));
  hub.keep_bytes = read_size(nats["keep_size"]);
  return hub;
}

SourceSettings read_collected_source(const Setting& source) {
  source.allow({"type", "collector", "has_settings_port"});
  const CollectedSettings settings{source["collector"].text().value_or(""),
                                   source["has_settings_port"].flag().value_or(false)};
  if (const auto parts = split(settings.collector, '/');
      !settings.collector.empty() && (parts.size() > 2 || !std::ranges::all_of(parts, is_plain_name))) {
    source["collector"].fault("expected a collector's name, or NAME/ID as `ventgate status` shows it");
  }
  return settings;
}

}  // namespace ventgate::gateway
