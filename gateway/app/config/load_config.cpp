#include "ventgate/gateway/app/config/load_config.hpp"

#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/app/config/sections/sections.hpp"
#include "ventgate/gateway/app/config/security/security.hpp"
#include "ventgate/mapping/chart/chart.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

mapping::Site read_site(const Setting& root) {
  const Setting gateway = root.required("gateway");
  gateway.allow({"name", "facility", "eui64", "time_protocol"});
  mapping::Site site{.name = gateway.required("name").text().value_or(""),
                     .facility = gateway["facility"].text().value_or(""),
                     .eui64 = read_eui64(gateway.required("eui64"))};
  if (const auto protocol = gateway["time_protocol"].index_among(mapping::time_protocols)) {
    site.time_protocol = mapping::time_protocols.at(*protocol);
  }
  site.zone = read_zone(root.required("timezone"));
  for (const auto& [authority, system] : root["identifier_systems"].entries()) {
    const std::string uri = system.text().value_or("");
    if (system.is_null() ||
        (!uri.empty() && (uri.find(':') == std::string::npos || uri.find(' ') != std::string::npos))) {
      system.fault("expected a URI, such as https://general.example/mrn or urn:oid:1.2.3");
    }
    site.identifier_systems[authority] = uri;
  }
  return site;
}

}  // namespace

std::filesystem::path find_state_dir(const std::filesystem::path& file_or_folder) {
  if (std::error_code unknown; std::filesystem::is_directory(file_or_folder, unknown)) {
    return file_or_folder;
  }
  mapping::Faults faults;
  const Setting root = Setting::load(file_or_folder, faults);
  if (is_collector_config(root)) {
    throw Error(ErrorKind::configuration, file_or_folder.string() + ": a collector has no store; ask one of its hubs");
  }
  const auto folder = root.required("state_dir").path();
  if (!folder) {
    faults.throw_if_any();
  }
  return folder.value_or("");
}

Config load_config(const std::filesystem::path& file, const std::filesystem::path& shipped_profiles) {
  mapping::Faults faults;
  const Setting root = Setting::load(file, faults);
  if (is_collector_config(root)) {
    throw Error(ErrorKind::configuration,
                file.string() + ": with `nats` but no `gateway` and no `destinations`, this is for `ventgate collect`");
  }
  Config config = read_config(root, shipped_profiles, faults);
  faults.throw_if_any();
  return config;
}

Config read_config(const Setting& root, const std::filesystem::path& shipped_profiles, mapping::Faults& faults) {
  root.allow({"state_dir", "timezone", "gateway", "identifier_systems", "window", "engine", "keep_messages", "journal",
              "beds", "destinations", "adt", "corrections", "audit", "console", "nats"});
  Config config{.state_dir = root.required("state_dir").path().value_or(""),
                .site = read_site(root),
                .engine = read_engine(root["engine"]),
                .journal = read_journal(root["journal"])};
  config.site.method = mapping::method_of(config.engine);
  assign(config.keep_messages, root["keep_messages"].duration(1s, std::chrono::days{3650}));

  assign(config.window, root["window"].duration(1s, 24h));
  Distinct destination_ids;
  Distinct lookups;  // two servers would overwrite each other's details
  for (const Setting& destination : at_least_one(root.required("destinations"))) {
    config.destinations.push_back(read_destination(destination, config.window, shipped_profiles, faults));
    check_chartable(config.site, config.destinations.back(), destination);
    destination_ids.check(config.destinations.back().id, destination["id"]);
    check_destination_credentials(destination);
    const auto* fhir = std::get_if<FhirSettings>(&config.destinations.back().transport);
    lookups.check(fhir != nullptr && fhir->lookup ? "lookup" : "", destination["lookup"]);
  }
  Distinct bed_ids;
  Distinct devices;
  Distinct locations;  // ADT would give both ventilators' breaths to one patient
  for (const Setting& entry : at_least_one(root.required("beds"))) {
    const BedConfig& bed = config.beds.emplace_back(read_bed(entry));
    bed_ids.check(bed.id, entry["id"]);
    devices.check(bed.placement.device_eui64, entry["device"]["eui64"]);
    if (const mapping::Location& at = bed.placement.location; root["adt"] && !at.unit.empty()) {
      locations.check(fmt::format("{}^{}^{}", at.unit, at.room, at.bed), entry["location"]);
    }
    check_chartable(config, bed, entry);
    if (std::holds_alternative<CollectedSettings>(bed.source)) {
      read_plain_name(entry["id"]);
      if (!root["nats"]) {
        entry["source"].fault("this type needs `nats: {url: ...}` at the top of the file");
      }
    }
  }
  if (const Setting nats = root["nats"]) {
    config.hub = read_hub(nats);
  }
  if (const Setting adt = root["adt"]) {
    config.adt = read_adt(adt, config.site, shipped_profiles, faults);
  }
  if (const Setting audit = root["audit"]) {
    config.audit = read_audit(audit, shipped_profiles, faults);
  }
  if (const Setting console = root["console"]) {
    config.console = read_console(console, config.destinations, shipped_profiles, faults);
  }
  assign(config.corrections, root["corrections"].choice<CorrectionPolicy>(
                                 {{"automatic", CorrectionPolicy::automatic}, {"approve", CorrectionPolicy::approve}}));
  return config;
}

}  // namespace ventgate::gateway
