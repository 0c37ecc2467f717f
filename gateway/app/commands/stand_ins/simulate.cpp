#include <algorithm>
#include <charconv>
#include <filesystem>
#include <memory>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "ventgate/adapters/recording/options.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/commands/commands.hpp"
#include "ventgate/gateway/app/simulation/simulation.hpp"

namespace ventgate::gateway {
namespace {

struct SimulateFlags {
  Simulation simulation;
  bool max_speed = false;
};

// Adds a flag whose text `take` accepts, or refuses by returning false.
template <class Take>
CLI::Option* add_simulate_flag(CLI::App& command, std::string_view key, std::string_view description,
                               const std::string& expected, Take take) {
  const std::string flag = adapters::option_flag(key);
  return command.add_option(flag)->description(std::string(description))->each([=](const std::string& text) {
    if (!take(text)) {
      throw Error(ErrorKind::usage, fmt::format("{}: {} is not {}", flag, quote(text), expected));
    }
  });
}

void add_model_flags(CLI::App& command, adapters::SimulatorSettings& settings) {
  const std::string group = "Ventilator and patient";
  for (const adapters::SimulatorChoice& choice : adapters::simulator_choices()) {
    const std::string words = fmt::format("one of {}", fmt::join(choice.words, ", "));
    const auto take = [&](const std::string& text) {
      const auto word = std::ranges::find(choice.words, lower_case(text));
      if (word != choice.words.end()) {
        choice.choose(settings, word - choice.words.begin());
      }
      return word != choice.words.end();
    };
    const std::string help = fmt::format("{}: {}; default {}", choice.description, words, choice.words.front());
    add_simulate_flag(command, choice.name, help, words, take)->type_name("WORD")->group(group);
  }
  for (const adapters::SimulatorParameter& parameter : adapters::simulator_parameters()) {
    const std::string range = fmt::format("from {} to {}", parameter.lowest, parameter.highest);
    const auto take = [&](const std::string& text) {
      const auto value = parse_number(text);
      settings.*parameter.member = value.value_or(0);
      return value && *value >= parameter.lowest && *value <= parameter.highest;
    };
    const std::string help =
        fmt::format("{} ({}; default {})", parameter.description, range, settings.*parameter.member);
    add_simulate_flag(command, parameter.name, help, "a number " + range, take)->type_name("N")->group(group);
  }
  command.add_flag_callback(
      "--no-events", [&] { settings.events = false; }, "Plant no events, whatever their rates");
  const auto take_seed = [&](const std::string& text) {
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), settings.seed);
    return error == std::errc{} && end == text.data() + text.size();
  };
  add_simulate_flag(command, "seed", "The same seed gives the same bytes; default 1", "a whole number from 0",
                    take_seed)
      ->type_name("N");
}

void add_time_flags(CLI::App& command, SimulateFlags& flags) {
  Simulation& simulation = flags.simulation;
  const auto take_length = [&](const std::string& text) {
    simulation.length = parse_duration(text);
    return simulation.length > Duration::zero();
  };
  add_simulate_flag(command, "duration", "Simulated time; default 10m at max speed, else until stopped",
                    "a length of time such as 90s or 2h", take_length)
      ->type_name("LENGTH");
  const auto take_speed = [&](const std::string& text) {
    flags.max_speed = text == "max";
    simulation.speed = parse_number(text);
    return flags.max_speed || (simulation.speed >= 0.01 && simulation.speed <= 1000);
  };
  add_simulate_flag(command, "speed", "A multiple of real time, or max; default 1 with a port, else max",
                    "max or a number from 0.01 to 1000", take_speed)
      ->type_name("N|max");
  const auto take_start = [&](const std::string& text) {
    const Timestamp now{std::chrono::floor<Duration>(std::chrono::system_clock::now()), true};
    simulation.start = text == "now" ? now : parse_timestamp(text);
    return simulation.start.has_value();
  };
  add_simulate_flag(command, "start", "Begin the capture with this time, or now; default no clock",
                    "now or a time such as 2030-01-31T08:00:00", take_start)
      ->type_name("TIME");
}

void add_port_flags(CLI::App& command, Simulation& simulation) {
  const auto add = [&](const char* flag, std::string& place, const char* type, const char* description) {
    return command.add_option(flag, place, description)->type_name(type)->group("Ports");
  };
  auto* pty = add("--pty", simulation.waveform.pty_link, "LINK", "Send the waveform to a pseudo-terminal, linked here");
  auto* listen = add("--listen", simulation.waveform.listen, "[HOST:]PORT",
                     "Send the waveform to a loopback TCP port; 0 takes a free one");
  pty->excludes(listen);
  // A ventilator sends no time of day, so --start suits only a capture file.
  command.get_option("--start")->excludes(pty)->excludes(listen);
  add("--settings-pty", simulation.replies.pty_link, "LINK", "Answer SNDF and SNDA on a pseudo-terminal")
      ->excludes(add("--settings-listen", simulation.replies.listen, "[HOST:]PORT", "Answer them on a TCP port"));
  command.add_flag("--wait-for-reader", simulation.wait_for_reader, "Start once the waveform port has a reader")
      ->group("Ports");
}

void add_table_flags(CLI::App& command, adapters::SimulatorSettings& settings) {
  auto* table =
      command.add_flag("--body-sensors", settings.body_sensors, "Write a CSV table that has Pes, Pga and two EMGs too");
  for (const char* other : {"--speed", "--start", "--pty", "--listen", "--settings-pty", "--settings-listen"}) {
    table->excludes(other);
  }
  command.add_option("--rate-hz", settings.rate_hz, "Its samples a second; default 1000")
      ->check(CLI::Range(10, 2000))
      ->needs(table);
}

Simulation simulation_from(const SimulateFlags& flags) {
  Simulation simulation = flags.simulation;
  if (simulation.waveform.given() || simulation.replies.given()) {
    if (flags.max_speed) {
      throw Error(ErrorKind::usage, "--speed: a port does not wait for its reader, so it needs a number, not max");
    }
    simulation.speed = simulation.speed.value_or(1);
  }
  if (simulation.wait_for_reader && !simulation.waveform.given()) {
    throw Error(ErrorKind::usage, "--wait-for-reader needs --pty or --listen");
  }
  const auto whole = [](const std::string& link) { return std::filesystem::absolute(link).lexically_normal(); };
  if (!simulation.waveform.pty_link.empty() && !simulation.replies.pty_link.empty() &&
      whole(simulation.waveform.pty_link) == whole(simulation.replies.pty_link)) {
    throw Error(ErrorKind::usage, "--pty and --settings-pty need a link each");
  }
  if (!simulation.speed && !simulation.length) {
    simulation.length = std::chrono::minutes{10};
  }
  return simulation;
}

}  // namespace

Action define_simulate(CLI::App& command) {
  auto flags = std::make_shared<SimulateFlags>();
  add_time_flags(command, *flags);
  command.add_option("--truth", flags->simulation.truth_file, "Write the true values here, a CSV row a breath")
      ->type_name("FILE");
  add_port_flags(command, flags->simulation);
  add_table_flags(command, flags->simulation.settings);
  add_model_flags(command, flags->simulation.settings);
  return [flags, &command] {
    if (adapters::SimulatorSettings& settings = flags->simulation.settings;
        settings.body_sensors && command.count("--rate-hz") == 0) {
      settings.rate_hz = 1000;
    }
    simulate(simulation_from(*flags));
    return 0;
  };
}

}  // namespace ventgate::gateway
