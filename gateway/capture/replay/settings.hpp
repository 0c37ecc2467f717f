#pragma once

#include <filesystem>
#include <optional>
#include <variant>

#include "ventgate/adapters/recording/recording.hpp"
#include "ventgate/adapters/simulator/settings.hpp"

namespace ventgate::gateway {

struct RecordedFile {
  std::filesystem::path path;
  adapters::RecordingOptions options;
};

struct SimulatedRun {
  adapters::SimulatorSettings simulator;
  Duration duration{};
};

enum class RepeatedHour { first, second };

// A source that ends.
struct ReplaySettings {
  std::variant<RecordedFile, SimulatedRun> recording;
  std::optional<double> speed = 1;  // nothing for as fast as possible
  std::optional<Timestamp> start;   // of the first sample, for a recording with no clock
  std::optional<RepeatedHour> repeated_hour;
  bool shift_to_now = false;
  std::string place;  // in the configuration, as "file:line", for errors that a setting would mend
};

}  // namespace ventgate::gateway
