#include "ventgate/gateway/app/check/check.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/config/load_config.hpp"
#include "ventgate/gateway/capture/replay/recording_clock.hpp"
#include "ventgate/gateway/capture/replay/replay.hpp"
#include "ventgate/gateway/records/patients/body_weight.hpp"
#include "ventgate/mapping/profile/build.hpp"

namespace ventgate::gateway {
namespace {

using mapping::Faults;
using mapping::Setting;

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
  } catch (const UnknownRecordingTime& unknown) {
    faults.add(unknown.what(), source.place());
  } catch (const Error& unusable) {
    source.fault(unusable.what());
  }
}

void check_occupant(const Config& config, const mapping::Patient& patient, const Setting& setting, Instant now,
                    Faults& warnings) {
  if (const BodyWeight weight = predicted_weight(patient, now); !weight.pbw_kg) {
    const Setting cause = patient.height_cm && patient.sex ? setting["height_cm"] : setting;
    cause.note(warnings, fmt::format("no volume classes will be charted: {}", weight.why_not));
  }
  for (const DestinationConfig& destination : config.destinations) {
    if (const auto notice = mapping::name_left_out(destination.profile, patient)) {
      setting.note(warnings, fmt::format("for destination {}, {}", quote(destination.id), *notice));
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
    warnings.add(destination.profile.warnings);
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
      entry.note(warnings, "there is no patient and no adt, so this bed's data is held until it is given a patient");
    }
  }
  return {std::move(config), faults.in_reading_order(), warnings.in_reading_order()};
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
