#include <cerrno>
#include <system_error>

#include <fmt/format.h>
#include <unistd.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/config/sections/sections.hpp"

namespace ventgate::gateway {
namespace {

using Keys = std::vector<std::string_view>;

std::optional<double> read_speed(const Setting& setting) {
  std::string written = lower_case(trim(setting.text().value_or("recorded")));
  if (written == "max") {
    return std::nullopt;
  }
  if (written.ends_with('x')) {
    written.pop_back();
  }
  const auto multiple = written == "recorded" ? 1 : parse_number(written);
  if (!multiple || *multiple < 0.01 || *multiple > 1e6) {
    setting.fault("expected recorded, max, or a multiple of the recorded speed such as 10");
  }
  return multiple;
}

std::optional<Timestamp> read_time(const Setting& setting) {
  const auto written = setting.text();
  const auto time = written ? parse_timestamp(trim(*written)) : std::nullopt;
  if (written && !time) {
    setting.fault(quote(*written) + " is not a time; write 2030-01-05T10:14:00, with an offset or in the site's zone");
  }
  return time;
}

// Reads the keys that a recorded file and a simulated run have in common.
ReplaySettings read_playback(const Setting& source, Keys keys) {
  keys.insert(keys.end(), {"type", "speed", "start", "repeated_hour"});
  source.allow(keys);
  return {.speed = read_speed(source["speed"]),
          .start = read_time(source["start"]),
          .repeated_hour = source["repeated_hour"].choice<RepeatedHour>(
              {{"first", RepeatedHour::first}, {"second", RepeatedHour::second}}),
          .place = fmt::format("{}:{}", source.place().file, source.place().line)};
}

SourceSettings read_replay(const Setting& source) {
  Keys keys{"path", "shift_to_now"};
  adapters::RecordingOptions options;
  for (const adapters::RecordingOption& option : adapters::recording_option_table()) {
    keys.push_back(option.name);
    const Setting given = source[option.name];
    const auto text = given && option.is_path ? given.path().value_or("").string() : given.text();
    if (const auto fault = text ? option.set(options, *text) : std::nullopt) {
      source[option.name].fault(*fault);
    }
  }
  ReplaySettings replay = read_playback(source, keys);
  const Setting path = source.required("path");
  // With "./", a file named "-" is not standard input.
  const RecordedFile file{.path = path.path().value_or("") == "-" ? "./-" : path.path().value_or(""),
                          .options = options};
  if (!file.path.empty() && access(file.path.c_str(), R_OK) != 0) {
    path.fault(fmt::format("{} cannot be read: {}", file.path.string(), std::generic_category().message(errno)));
  }
  replay.recording = file;
  assign(replay.shift_to_now, source["shift_to_now"].flag());
  if (replay.shift_to_now && replay.start) {
    source["start"].fault("use either this or shift_to_now");
  }
  return replay;
}

SourceSettings read_simulator(const Setting& source) {
  using namespace std::chrono_literals;
  Keys keys{"duration", "seed", "events"};
  adapters::SimulatorSettings simulator;
  assign(simulator.seed, source["seed"].integer(0, 2'000'000'000));
  assign(simulator.events, source["events"].flag());
  for (const adapters::SimulatorChoice& choice : adapters::simulator_choices()) {
    keys.push_back(choice.name);
    if (const auto word = source[choice.name].index_among(choice.words)) {
      choice.choose(simulator, *word);
    }
  }
  for (const adapters::SimulatorParameter& parameter : adapters::simulator_parameters()) {
    keys.push_back(parameter.name);
    assign(simulator.*parameter.member, source[parameter.name].number(parameter.lowest, parameter.highest));
  }
  ReplaySettings replay = read_playback(source, keys);
  if (!source["duration"]) {
    if (replay.speed != 1 || replay.start) {
      source.fault("`speed` and `start` need a `duration`; without one the simulator runs live");
    }
    return LiveSettings{.endpoint = simulator, .poll = PollSettings{.endpoint = simulator}};
  }
  replay.recording = SimulatedRun{simulator, source["duration"].duration(1s, std::chrono::days{366}).value_or(1s)};
  replay.shift_to_now = !replay.start;
  return replay;
}

}  // namespace

SourceSettings read_source(const Setting& source) {
  using Reader = SourceSettings (*)(const Setting&);
  const auto reader = source.required("type").choice<Reader>({{"replay", read_replay},
                                                              {"serial", read_cable_source},
                                                              {"tcp", read_cable_source},
                                                              {"simulator", read_simulator},
                                                              {"nats", read_collected_source}});
  return reader ? (*reader)(source) : SourceSettings{};
}

}  // namespace ventgate::gateway
