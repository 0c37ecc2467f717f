#include <algorithm>

#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/config/security/security.hpp"

namespace ventgate::gateway {
namespace {

std::filesystem::path read_pem_path(const Setting& file) {
  if (file.text().value_or("").find("-----") != std::string::npos) {
    file.fault("expected the name of a PEM file, not its content");
    return {};
  }
  return file.path().value_or("");
}

TlsSettings read_tls_files(const Setting& tls, std::string_view ca_key) {
  TlsSettings settings{read_pem_path(tls[ca_key]), read_pem_path(tls["certificate_file"]), read_key_source(tls)};
  if (tls["certificate_file"] || tls["private_key"] || tls["key_passphrase"]) {
    static_cast<void>(tls.required("certificate_file"));
    static_cast<void>(tls.required("private_key"));
  }
  // An empty key must not count as absent, because without it more peers are trusted.
  if (tls[ca_key].is_null()) {
    tls[ca_key].fault("needs a value");
  }
  return settings;
}

}  // namespace

void allow_discreetly(const Setting& map, const std::vector<std::string_view>& keys) {
  const bool all_names = std::ranges::all_of(map.entries(), [&](const auto& entry) {
    return std::ranges::count(keys, entry.first) > 0 ||
           (entry.second && entry.first.find_first_not_of("abcdefghijklmnopqrstuvwxyz_") == std::string::npos);
  });
  if (all_names) {
    map.allow(keys);
  } else {
    map.fault(fmt::format("has an unknown key, or no space after a colon; its keys are {}", fmt::join(keys, ", ")));
  }
}

std::optional<SecretSource> read_secret_source(const Setting& parent, std::string_view key) {
  const Setting secret = parent[key];
  if (!secret) {
    return std::nullopt;
  }
  if (!secret.is_map() || secret.entries().size() != 1 || !(secret["file"] || secret["env"])) {
    secret.fault("a secret may not stand in the configuration; write {file: PATH} or {env: NAME}");
    return std::nullopt;
  }
  SecretSource source{std::string(key), secret["file"].path().value_or(""), secret["env"].text().value_or("")};
  return source.file.empty() && source.variable.empty() ? std::nullopt : std::optional{std::move(source)};
}

std::optional<KeySource> read_key_source(const Setting& parent) {
  const auto pem = read_secret_source(parent, "private_key");
  const auto passphrase = read_secret_source(parent, "key_passphrase");
  return pem ? std::optional{KeySource{*pem, passphrase}} : std::nullopt;
}

std::optional<TlsSettings> read_client_tls(const Setting& tls) {
  if (tls.is_null()) {
    tls.fault("needs a value: true, or keys such as ca_file");
  }
  if (!tls.is_map()) {
    return tls.flag().value_or(false) ? std::optional{TlsSettings{}} : std::nullopt;
  }
  allow_discreetly(tls, {"ca_file", "certificate_file", "private_key", "key_passphrase", "server_name"});
  TlsSettings settings = read_tls_files(tls, "ca_file");
  settings.server_name = trim(tls["server_name"].text().value_or(""));
  if (settings.server_name.starts_with('.') || settings.server_name.find_first_of("*/@ ") != std::string::npos) {
    tls["server_name"].fault("expected one host name, such as ehr.example");
  }
  return settings;
}

std::optional<TlsSettings> read_server_tls(const Setting& tls) {
  if (!tls.is_map()) {
    if (tls || tls.is_null()) {
      tls.fault("a listener needs certificate_file and private_key here");
    }
    return std::nullopt;
  }
  allow_discreetly(tls, {"certificate_file", "private_key", "key_passphrase", "client_ca_file"});
  static_cast<void>(tls.required("certificate_file"));
  return read_tls_files(tls, "client_ca_file");
}

void check_plain_text(const Setting& owner, const Setting& where, const std::string& host, std::string_view remedy) {
  if (!owner["allow_plain_text"].flag().value_or(false) && !host.empty() && !is_loopback(host)) {
    where.fault(
        fmt::format("this would cross the network in plain text; {}, or state `allow_plain_text: true`", remedy));
  }
}

std::optional<Url> read_url(const Setting& owner, const Setting& url) {
  const auto text = url.text();
  if (!text) {
    return std::nullopt;
  }
  if (text->find('?') != std::string::npos) {
    url.fault("a URL may hold no query; credentials belong under `auth`");
    return std::nullopt;
  }
  try {
    Url parsed = parse_url(*text);
    if (!parsed.secure) {
      check_plain_text(owner, url, parsed.address.host, "use https");
    }
    return parsed;
  } catch (const Error& unusable) {
    url.fault(unusable.what());
    return std::nullopt;
  }
}

}  // namespace ventgate::gateway
