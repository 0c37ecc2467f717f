#include "ventgate/gateway/charting/preview/preview.hpp"

#include <algorithm>

#include "ventgate/adapters/simulator/simulator.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/capture/replay/replay.hpp"
#include "ventgate/gateway/charting/messages/pipeline.hpp"
#include "ventgate/gateway/platform/base/time_sync.hpp"
#include "ventgate/gateway/records/patients/body_weight.hpp"
#include "ventgate/mapping/alerts/pcd04.hpp"
#include "ventgate/mapping/profile/build.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

mapping::Context context_of(const Sample& sample) {
  const auto synchronised = host_clock_is_synchronised();
  return {sample.site, sample.bed, sample.patient, sample.receiver, sample.now, sample.test_data, 0, synchronised};
}

std::optional<mapping::Message> alert_message(const Sample& sample, const mapping::Profile& profile) {
  if (profile.alerts) {
    for (const mapping::AlertKind& kind : profile.alerts->kinds) {
      const auto build = [&](const AlertChange& change, std::string_view onset_id) {
        return mapping::build_alert(profile, context_of(sample), kind, change, onset_id);
      };
      if (kind.rule.name == sample.alert->sign.alert) {
        return build(*sample.alert, sample.onset ? build(*sample.onset, "").id : "");
      }
    }
  }
  return std::nullopt;
}

// Hands over the alerts' changes in order of time, as if one patient were in the bed throughout.
void preview_alerts(Sample& sample, const std::map<std::string, std::vector<Sign>>& signs,
                    const std::function<bool(const Sample&)>& take) {
  const Stay stay{{Instant::min(), Instant::max()},
                  [&](Instant time) { return predicted_weight(sample.patient, time).pbw_kg; }};
  std::vector<AlertChange> changes;
  for (const auto& [alert, its_signs] : signs) {
    std::ranges::move(alert_changes(stay, stay.period, its_signs), std::back_inserter(changes));
  }
  std::ranges::stable_sort(changes, {}, [](const AlertChange& change) { return change.sign.time; });
  std::map<std::string, AlertChange> onsets;
  for (const AlertChange& change : changes) {
    const bool starts = change.phase == AlertPhase::start;
    sample.onset = starts ? std::nullopt : std::optional{onsets.at(change.sign.alert)};
    onsets[change.sign.alert] = sample.onset.value_or(change);
    sample.alert = change;
    sample.window = {.period = {change.sign.time, change.sign.time}};
    if (!take(sample)) {
      return;
    }
  }
}

void use_placeholder(Sample& sample) {
  auto& systems = sample.site.identifier_systems;
  if (systems.empty()) {
    systems["PLACEHOLDER"] = "urn:example:placeholder";
  }
  sample.patient = {.identifier = {"PLACEHOLDER", systems.begin()->first},
                    .family_name = "Placeholder",
                    .given_name = "Preview",
                    .birth_date = std::chrono::year{1970} / 1 / 1,
                    .sex = Sex::female,
                    .height_cm = 170,
                    .visit = "NO-VISIT",
                    .account = "NO-ACCOUNT"};
  sample.test_data = true;
  sample.source += ", for a placeholder patient";
}

// A run that starts with the last whole window.
ReplaySettings simulated_stand_in(const adapters::SimulatorSettings& simulator, Duration window, Instant now) {
  const Instant start = now - now.time_since_epoch() % window - window;
  return {.recording = SimulatedRun{simulator, std::clamp<Duration>(window, 1min, 1h)},
          .start = Timestamp{start, true}};
}

// With no clock of its own, a recording is shown as if it had just been made.
ReplaySettings named_recording(const RecordedFile& file, const mapping::TimeZone& zone, Instant now) {
  ReplaySettings replay{.recording = file, .speed = std::nullopt, .place = "--recording"};
  try {
    survey_replay(replay, zone, now, {});
  } catch (const Error& untimed) {
    if (untimed.kind() != ErrorKind::configuration) {
      throw;
    }
    replay.shift_to_now = true;
  }
  return replay;
}

std::vector<Reading> simulated_readings(const adapters::SimulatorSettings& settings,
                                        adapters::SettingsCommand command) {
  adapters::Simulator simulator(settings);
  for (int breath = 0; breath < 8; ++breath) {
    simulator.next_breath();
  }
  return adapters::decode_settings_reply(simulator.answer(command)).readings;
}

struct PreviewSource {
  ReplaySettings replay;
  std::string name;
  std::vector<Reading> readings;  // of the settings port, for every window
  std::optional<Instant> until;
};

PreviewSource source_of(const Config& config, const BedConfig& bed, Duration window, const PreviewRequest& request) {
  if (request.recording) {
    return {named_recording(*request.recording, config.site.zone, request.now), request.recording->path.string()};
  }
  if (const auto* replay = std::get_if<ReplaySettings>(&bed.source); replay != nullptr && !request.simulate) {
    const auto* file = std::get_if<RecordedFile>(&replay->recording);
    return {*replay, file != nullptr ? file->path.string() : "the simulator"};
  }
  const auto* live = std::get_if<LiveSettings>(&bed.source);
  const auto* own = live != nullptr ? std::get_if<adapters::SimulatorSettings>(&live->endpoint) : nullptr;
  const adapters::SimulatorSettings simulator = own != nullptr ? *own : adapters::SimulatorSettings{};
  PreviewSource source{simulated_stand_in(simulator, window, request.now), "the simulator"};
  source.until = source.replay.start->time + std::max<Duration>(window, 1min);
  if (live != nullptr && live->poll) {
    source.readings = simulated_readings(simulator, live->poll->command);
  }
  return source;
}

}  // namespace

std::optional<mapping::Message> Sample::message(const mapping::Profile& profile) const {
  return alert ? alert_message(*this, profile) : mapping::build_message(profile, context_of(*this), window);
}

mapping::Trace Sample::trace(const mapping::Profile& profile) const {
  const mapping::Context context = context_of(*this);
  const auto built = message(profile);
  return built ? mapping::trace_message(mapping::make_chart(profile, context, window), built->body) : mapping::Trace{};
}

void preview_windows(const Config& config, const BedConfig& bed, const DestinationConfig& destination,
                     const PreviewRequest& request, const std::function<bool(const Sample&)>& take) {
  const PreviewSource source = source_of(config, bed, destination.window, request);
  Sample sample{.site = config.site,
                .bed = {bed.id, bed.placement.location, bed.placement.device_eui64},
                .patient = bed.placement.patient.value_or(mapping::Patient{}),
                .receiver = destination.receiver,
                .now = request.now,
                .test_data = source.replay.shift_to_now,
                .source = source.name};
  if (request.placeholder || !bed.placement.patient) {
    use_placeholder(sample);
  }
  const mapping::Profile& profile = destination.profile;
  std::map<std::string, std::vector<Sign>> signs;
  if (profile.alerts && source.until) {
    // A minute of the simulator raises no alert, so an example is made up.
    const std::string& name = profile.alerts->kinds.front().rule.name;
    signs[name] = {{.alert = name, .time = *source.until - 1min, .raised = true, .simulated = true},
                   {name, *source.until}};
    sample.source = "an example alert";
    preview_alerts(sample, signs, take);
    return;
  }
  bool wanted = true;
  Pipeline pipeline({.engine = config.engine, .destinations = {destination}}, false, [&](ClosedWindow closed) {
    for (const Sign& sign : closed.signs.value_or(Signs{}).signs) {
      signs[sign.alert].push_back(sign);
    }
    const Instant start = closed.window.period.start;
    const bool empty = profile.waveforms ? closed.window.strips.empty() : closed.window.breaths.empty();
    if (!wanted || empty || profile.alerts || (source.until && start >= *source.until)) {
      return;
    }
    sample.bed.device = closed.device;
    sample.window = std::move(closed.window);
    if (!source.readings.empty()) {
      sample.window.reports.push_back({start, source.readings, true});
    }
    grade_volumes(sample.window, predicted_weight(sample.patient, start).pbw_kg, config.engine.volume_classes);
    wanted = take(sample);
  });
  const Duration shift = survey_replay(source.replay, config.site.zone, request.now, destination.window).shift;
  const auto recording =
      open_replay(source.replay, config.site.zone, shift, [&](const WaveformEvent& event) { pipeline.push(event); });
  while (wanted && recording->read_some()) {
  }
  preview_alerts(sample, signs, take);
}

}  // namespace ventgate::gateway
