#include "ventgate/mapping/profile/profile.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/alerts/options.hpp"
#include "ventgate/mapping/base/escape.hpp"
#include "ventgate/mapping/hl7/writing/composer.hpp"
#include "ventgate/mapping/profile/files.hpp"
#include "ventgate/mapping/profile/formats/options.hpp"
#include "ventgate/mapping/profile/rows.hpp"
#include "ventgate/mapping/table/import.hpp"
#include "ventgate/mapping/waveforms/options.hpp"

namespace ventgate::mapping {
namespace {

DeviceTree read_device(const Layers& device, const Terms& terms) {
  const auto code_at = [&](const Layers& place) { return terms.coding(place.top()).value_or(Coding{}); };
  device.allow({"code", "vmds"});
  DeviceTree tree{.mds = code_at(device.required("code"))};
  for (const auto& [vmd_name, vmd] : device.required("vmds").entries()) {
    vmd.allow({"code", "channels"});
    for (const auto& [name, channel] : vmd.required("channels").entries()) {
      const auto is_namesake = [&wanted = name](const auto& other) { return equal_ignoring_case(other.name, wanted); };
      if (std::ranges::any_of(tree.channels, is_namesake)) {
        channel.top().fault("another channel has this name, so a row could not tell them apart");
      }
      tree.channels.push_back({name, code_at(channel), tree.vmds.size()});
    }
    tree.vmds.push_back({vmd_name, code_at(vmd.required("code"))});
  }
  return tree;
}

std::optional<Duration> read_interval(const Setting& setting) {
  using namespace std::chrono_literals;
  const auto interval = setting.duration(1s, 24h);
  if (interval && 24h % *interval != 0s) {
    setting.fault("must divide a day evenly, as 60s, 15min and 1h do, so that windows align with the clock");
  }
  return interval;
}

std::optional<TimeZone> read_zone(const Setting& setting) {
  const std::string name = setting.text_like(std::to_array<std::string_view>({"site", "UTC"})).value_or("UTC");
  if (equal_ignoring_case(name, "site")) {
    return std::nullopt;
  }
  auto zone = TimeZone::find(name);
  if (!zone) {
    setting.fault("unknown time zone " + quote(name) + "; write site, UTC or a name such as Europe/Berlin");
  }
  return zone;
}

std::vector<std::string> read_required(const Setting& list) {
  constexpr auto names = std::to_array<std::string_view>({"patient.visit", "patient.account", "patient.family_name",
                                                          "patient.given_name", "patient.birth_date", "patient.sex"});
  std::vector<std::string> required;
  for (const Setting& item : list.items()) {
    if (const auto index = item.index_among(names)) {
      required.emplace_back(names.at(*index));
    }
  }
  return required;
}

std::string read_leak_note(const Setting& setting, const Profile& profile) {
  std::string note = setting.is_blank() || setting.is_null() ? "" : setting.text().value_or("Corrected for a leak");
  if (profile.format == Format::hl7v2) {
    check_character_set(setting, profile.hl7, note);
    // A note that does not fit would hold back every window under a leak.
    for (const auto& [address, longest] : profile.hl7.longest) {
      if (address.segment != "NTE" || address.field != 3 || address.component > 1 ||
          count_characters(note) <= static_cast<std::size_t>(longest)) {
        continue;
      }
      if (setting) {
        setting.fault(fmt::format("has more than the {} characters that hl7.longest allows in NTE-3", longest));
      } else {
        note = std::string("Leak").substr(0, longest);
      }
    }
  }
  return note;
}

Profile read_profile(const Layers& root) {
  using enum ValueTime;
  const auto format = root.required("format").top().choice<Format>({{"hl7v2", Format::hl7v2}, {"fhir", Format::fhir}});
  Profile profile{.format = format.value_or(Format::hl7v2),
                  .interval = read_interval(root["interval"].top()),
                  .zone = read_zone(root["timezone"].top()),
                  .value_time = root["value_time"]
                                    .top()
                                    .choice<ValueTime>({{"period", period}, {"start", start}, {"end", end}})
                                    .value_or(period),
                  .required = read_required(root["require"].top())};
  if (const Layers foreign = root[format == Format::fhir ? "hl7" : "fhir"]; format && foreign) {
    foreign.top().fault("does not apply to this profile's format");
  }
  if (profile.format == Format::hl7v2) {
    read_hl7_dialect(root["hl7"], profile.hl7);
  } else {
    profile.fhir = read_fhir_options(root["fhir"]);
  }
  const Terms terms(root, profile);
  if (profile.format == Format::hl7v2) {
    read_hl7_options(root["hl7"], terms, profile);
  }
  profile.leak_note = read_leak_note(root["leak_note"].top(), profile);
  profile.device = read_device(root.required("device"), terms);
  read_rows(root, terms, profile);
  read_alerts(root, terms, profile);
  read_waveforms(root, terms, profile);
  if (profile.format == Format::hl7v2) {
    check_pcd01_claim(root, profile);
  } else {
    check_pocd_claim(root, profile);
  }
  if (profile.hl7.status == "F" || profile.fhir.status == "final") {
    const Setting status = root[profile.format == Format::fhir ? "fhir" : "hl7"]["status"].top();
    status.note(profile.warnings, "this status says that a person has validated each value, and nobody has");
  }
  return profile;
}

void note_places(const Layers& layers, std::map<std::string, Place>& places) {
  places[layers.top().key_path()] = layers.top().place();
  if (!layers.top().is_map()) {
    return;
  }
  for (const Setting& layer : layers.all()) {
    for (const auto& entry : layer.entries()) {
      if (const Layers value = layers[entry.first]; value && !places.contains(value.top().key_path())) {
        note_places(value, places);
      }
    }
  }
}

}  // namespace

std::string_view name_of(MetricKind kind) {
  constexpr std::array<std::string_view, 4> names{"calculation", "measurement", "setting", "unspecified"};
  return names.at(static_cast<std::size_t>(kind));
}

std::optional<Profile> load_profile(const Setting& reference, const std::filesystem::path& shipped_folder,
                                    Faults& faults, const Drafts& drafts) {
  const auto file = find_profile(reference, shipped_folder);
  // `faults` cannot tell whether this profile has any: another destination may have noted the same ones.
  Faults own;
  const auto files = file ? read_profile_files(*file, shipped_folder, own, drafts) : std::nullopt;
  auto profile = files ? std::optional{read_profile(files->layers)} : std::nullopt;
  if (profile && own.all().empty()) {
    profile->name = file->stem();
    profile->version = files->version;
    note_places(files->layers, profile->places);
  }
  faults.add(own);
  return own.all().empty() ? profile : std::nullopt;
}

Profile load_profile(const std::string& reference, const std::filesystem::path& shipped_folder, const Drafts& drafts) {
  Faults faults;
  auto profile =
      load_profile(Setting::parse(json_text(reference), "command line", faults), shipped_folder, faults, drafts);
  faults.throw_if_any();
  return std::move(profile).value();
}

void probe_profile(const Setting& root, Faults& /*faults*/) {
  allow_profile_keys(root);
  find_profile(root["extends"], {});
  read_table_settings(root["table"]);
  read_profile(Layers({root}));
}

}  // namespace ventgate::mapping
