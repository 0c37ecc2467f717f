#include "ventgate/gateway/app/check/check.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>
#include <unistd.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/config/load_config.hpp"
#include "ventgate/gateway/capture/replay/replay.hpp"
#include "ventgate/gateway/records/patients/body_weight.hpp"
#include "ventgate/mapping/profile/build.hpp"

namespace ventgate::gateway {
namespace {

using mapping::Faults;
using mapping::Setting;

void warn_at(Faults& warnings, const Setting& setting, std::string_view message) {
  warnings.add(fmt::format("{}:{}: {}: {}", setting.place().file, setting.place().line, setting.key_path(), message));
}

// By file, in the order in which the files first appear, and then by line.
std::vector<std::string> in_reading_order(std::vector<std::string> findings) {
  std::map<std::string, std::size_t> files;
  const auto place_of = [&](const std::string& finding) {
    const std::vector<std::string_view> parts = split(finding, ':');
    return std::pair{files.emplace(parts.front(), files.size()).first->second,
                     parts.size() > 1 ? parse_number(parts[1]).value_or(0) : 0};
  };
  std::ranges::for_each(findings, place_of);
  std::ranges::stable_sort(findings, {}, place_of);
  return findings;
}

void check_recording(const mapping::TimeZone& zone, const ReplaySettings& replay, const Setting& source, Instant now,
                     Faults& faults) {
  const auto* file = std::get_if<RecordedFile>(&replay.recording);
  // Reading the configuration has reported a missing file, and reading a pipe would use it up.
  std::error_code ignored;
  if (file == nullptr || access(file->path.c_str(), R_OK) != 0 || std::filesystem::is_other(file->path, ignored)) {
    return;
  }
  try {
    if (survey_replay(replay, zone, now, {}).identity.empty()) {
      source.fault(file->path.string() + " has no breath to chart");
    }
  } catch (const Error& unusable) {
    if (std::string_view(unusable.what()).starts_with(replay.place)) {
      faults.add(unusable.what());
    } else {
      source.fault(unusable.what());
    }
  }
}

void check_occupant(const Config& config, const mapping::Patient& patient, const Setting& setting, Instant now,
                    Faults& warnings) {
  if (const BodyWeight weight = predicted_weight(patient, now); !weight.pbw_kg) {
    warn_at(warnings, patient.height_cm && patient.sex ? setting["height_cm"] : setting,
            fmt::format("no volume classes will be charted: {}", weight.why_not));
  }
  for (const DestinationConfig& destination : config.destinations) {
    if (const auto notice = mapping::name_left_out(destination.profile, patient)) {
      warn_at(warnings, setting, fmt::format("for destination {}, {}", quote(destination.id), *notice));
    }
  }
}

}  // namespace

Findings check_configuration(const std::filesystem::path& file, const std::filesystem::path& shipped_profiles,
                             Instant now) {
  Faults faults;
  Faults warnings;
  const Setting root = Setting::load(file, faults);
  Config config = read_config(root, shipped_profiles, faults);
  for (const DestinationConfig& destination : config.destinations) {
    for (const std::string& warning : destination.profile.warnings) {
      warnings.add(warning);
    }
  }
  const std::vector<Setting> entries = root["beds"].items();
  for (std::size_t i = 0; i < config.beds.size(); ++i) {
    const BedConfig& bed = config.beds[i];
    const Setting& entry = entries.at(i);
    if (const auto* replay = std::get_if<ReplaySettings>(&bed.source)) {
      check_recording(config.site.zone, *replay, entry["source"], now, faults);
    }
    if (bed.placement.patient) {
      check_occupant(config, *bed.placement.patient, entry["patient"], now, warnings);
    } else if (!root["adt"] && !root["nats"]) {
      warn_at(warnings, entry,
              "there is no patient and no adt, so this bed's data is held until it is given a patient");
    }
  }
  return {std::move(config), in_reading_order(faults.all()), in_reading_order(warnings.all())};
}

std::optional<CollectorConfig> check_collector(const std::filesystem::path& file, Instant now) {
  Faults faults;
  const Setting root = Setting::load(file, faults);
  if (!is_collector_config(root)) {
    return std::nullopt;
  }
  CollectorConfig config = read_collector_config(root);
  for (std::size_t i = 0; i < config.beds.size(); ++i) {
    if (const auto* replay = std::get_if<ReplaySettings>(&config.beds[i].source)) {
      check_recording(config.zone, *replay, root["beds"].items().at(i)["source"], now, faults);
    }
  }
  faults.throw_if_any();
  return config;
}

}  // namespace ventgate::gateway
