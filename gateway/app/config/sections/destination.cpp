#include <fmt/format.h>

#include "ventgate/gateway/app/config/sections/sections.hpp"
#include "ventgate/gateway/app/config/security/security.hpp"
#include "ventgate/mapping/profile/files.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

void allow_destination_keys(const Setting& destination, std::vector<std::string_view> own) {
  own.insert(own.end(), {"id", "type", "profile", "timeout", "retry", "tls", "allow_plain_text"});
  destination.allow(own);
}

MllpSettings read_mllp(const Setting& destination) {
  allow_destination_keys(destination, {"host", "port", "application", "facility"});
  MllpSettings settings{.address = read_host_and_port(destination), .tls = read_client_tls(destination["tls"])};
  check_plain_text(destination, destination["host"], settings.tls ? "" : settings.address.host, "add `tls`");
  assign(settings.timeout, destination["timeout"].duration(10ms, 10min));
  return settings;
}

std::optional<LookupSettings> read_lookup(const Setting& lookup, const std::filesystem::path& shipped_profiles,
                                          mapping::Faults& faults) {
  if (!lookup.is_map() && !lookup.flag().value_or(false)) {
    return std::nullopt;
  }
  LookupSettings settings;
  Setting codes = Setting::load(shipped_profiles / "base/lookup.yaml", faults).required("height_codes");
  if (lookup.is_map()) {
    lookup.allow({"refresh", "height_codes"});
    assign(settings.refresh, lookup["refresh"].duration(100ms, 24h));
    codes = lookup["height_codes"] ? lookup["height_codes"] : codes;
  }
  settings.height_codes = read_search_codes(codes);
  return settings;
}

FhirSettings read_fhir(const Setting& destination, const std::filesystem::path& shipped_profiles,
                       mapping::Faults& faults) {
  allow_destination_keys(destination, {"url", "auth", "mode", "lookup"});
  const auto url = read_url(destination, destination.required("url"));
  const auto tls = read_client_tls(destination["tls"]);
  if (url && destination["tls"] && url->secure != tls.has_value()) {
    destination["tls"].fault("disagrees with the URL, whose https or http decides whether TLS is used");
  }
  FhirSettings settings{.url = destination["url"].text().value_or(""),
                        .tls = tls.value_or(TlsSettings{}),
                        .allow_plain_text = destination["allow_plain_text"].flag().value_or(false),
                        .auth = read_auth(destination),
                        .mode = mapping::read_write_mode(destination["mode"]),
                        .lookup = read_lookup(destination["lookup"], shipped_profiles, faults),
                        .log_subject = "destination " + destination["id"].text().value_or("")};
  assign(settings.timeout, destination["timeout"].duration(10ms, 10min));
  return settings;
}

// Takes the write mode and the SMART scope from the profile, unless the destination sets its own.
void apply_profile_defaults(FhirSettings& transport, const mapping::FhirOptions& profile, const Setting& destination) {
  if (!destination["mode"]) {
    transport.mode = profile.mode;
  }
  if (auto* smart = std::get_if<SmartAuth>(&transport.auth);
      smart != nullptr && profile.encounter && !destination["auth"]["scope"]) {
    smart->client.scope += " system/Encounter.rs";
  }
}

}  // namespace

std::vector<std::string> read_search_codes(const Setting& codes) {
  std::vector<std::string> read;
  for (const Setting& item : at_least_one(codes)) {
    const std::string& code = read.emplace_back(item.text().value_or(""));
    if (std::ranges::count(code, '|') != 1 || code.starts_with('|') || code.ends_with('|')) {
      item.fault("expected a code system's URI and a code, as system|code");
    }
  }
  return read;
}

RetrySettings read_retry(const Setting& retry) {
  retry.allow({"first", "longest"});
  RetrySettings settings;
  assign(settings.first, retry["first"].duration(1ms, 1h));
  assign(settings.longest, retry["longest"].duration(1ms, 24h));
  return settings;
}

DestinationConfig read_destination(const Setting& destination, Duration default_window,
                                   const std::filesystem::path& shipped_profiles, mapping::Faults& faults) {
  using mapping::Format;
  DestinationConfig config{
      .id = destination.required("id").text().value_or(""),
      .receiver = {destination["application"].text().value_or(""), destination["facility"].text().value_or("")},
      .retry = read_retry(destination["retry"])};
  const auto format = destination.required("type").choice<Format>({{"mllp", Format::hl7v2}, {"fhir", Format::fhir}});
  if (format == Format::hl7v2) {
    config.transport = read_mllp(destination);
  } else if (format == Format::fhir) {
    config.transport = read_fhir(destination, shipped_profiles, faults);
  }
  const Setting reference = destination.required("profile");
  const auto profile = reference ? mapping::load_profile(reference, shipped_profiles, faults) : std::nullopt;
  if (profile && format && profile->format != *format) {
    reference.fault(fmt::format("this profile makes {}, which needs `type: {}`",
                                *format == Format::fhir ? "HL7 v2" : "FHIR",
                                *format == Format::fhir ? "mllp" : "fhir"));
  }
  assign(config.profile, profile);
  assign(config.profile_file, profile ? mapping::find_profile(reference, shipped_profiles) : std::nullopt);
  if (auto* fhir = std::get_if<FhirSettings>(&config.transport)) {
    apply_profile_defaults(*fhir, config.profile.fhir, destination);
  }
  config.window = config.profile.interval.value_or(default_window);
  return config;
}

}  // namespace ventgate::gateway
