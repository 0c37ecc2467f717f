#pragma once

#include <array>
#include <filesystem>
#include <vector>

#include "ventgate/adapters/recording/recording.hpp"
#include "ventgate/core/engine/engine.hpp"

namespace ventgate::adapters {

// Every whole PB840 recording of a patient, below ../shared/data.
inline constexpr std::array real_recordings{
    "pb840/recordings/volume-control.txt",   "pb840/recordings/pressure-control.txt",
    "pb840/recordings/pressure-support.txt", "pb840/recordings/suction-and-double-triggers.txt",
    "pb840/recordings/disconnect.txt",       "pb840/recordings/breath-stacking.txt",
    "volumes/control-and-assist.txt.gz",     "volumes/support-and-cpap.txt.gz",
    "volumes/leak-and-suction.txt.gz"};

struct Recorded {
  explicit Recorded(const std::filesystem::path& path, const EngineSettings& settings = {}) {
    Engine engine(settings, [&](const Breath& breath, const Frame& frame) {
      breaths.push_back(breath);
      frames.push_back(frame);
    });
    const auto recording = open_recording(path, {}, [&](const WaveformEvent& event) { engine.push(event); });
    while (recording->read_some()) {
    }
  }

  // By the `breath` column.
  [[nodiscard]] const Breath& operator[](std::size_t number) const { return breaths.at(number - 1); }

  std::vector<Breath> breaths;
  std::vector<Frame> frames;
};

}  // namespace ventgate::adapters
