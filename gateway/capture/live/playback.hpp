#pragma once

#include <functional>
#include <optional>
#include <string>

#include "ventgate/adapters/simulator/simulator.hpp"

namespace ventgate::gateway {

// The simulator's bytes, line by line at the times when a ventilator would send them. It does no I/O.
class Playback {
 public:
  // Gets each breath once its last byte has been taken.
  using Listener = std::function<void(const adapters::SimulatedBreath&)>;

  // It ends with the last breath that starts within `length`, or never.
  Playback(
      const adapters::SimulatorSettings& settings, std::optional<Duration> length,
      Listener listener = [](const adapters::SimulatedBreath&) {});

  // The whole lines that are due by this time since the start, and have not been taken yet.
  std::string take_until(Duration time);
  // The reply reflects only the breaths that have ended.
  [[nodiscard]] std::string answer(adapters::SettingsCommand command) const { return settled_.answer(command); }
  [[nodiscard]] bool ended() const { return ended_; }

 private:
  void start_breath();

  adapters::Simulator ahead_;    // has made the breath that is being played
  adapters::Simulator settled_;  // as it was before that breath
  std::optional<Duration> length_;
  Listener listener_;
  adapters::SimulatedBreath breath_;
  std::size_t next_part_ = 0;
  Duration next_sample_{};
  bool ended_ = false;
};

}  // namespace ventgate::gateway
