#pragma once

#include <chrono>
#include <optional>
#include <variant>

#include "ventgate/adapters/pb840_settings/reply.hpp"
#include "ventgate/adapters/ports/port.hpp"
#include "ventgate/adapters/simulator/settings.hpp"

namespace ventgate::gateway {

using Endpoint = std::variant<adapters::SerialEndpoint, adapters::TcpEndpoint, adapters::SimulatorSettings>;

struct PollSettings {
  Endpoint endpoint;
  adapters::SettingsCommand command = adapters::SettingsCommand::sndf;
  Duration interval = std::chrono::seconds{10};  // a reply takes 1.3 s at 9,600 baud

  bool operator==(const PollSettings&) const = default;
};

// A source that goes on for ever.
struct LiveSettings {
  Endpoint endpoint;
  std::optional<PollSettings> poll;
  // A longer silence is a gap. The pauses between a USB adapter's bursts are far shorter.
  Duration silence = std::chrono::seconds{2};

  bool operator==(const LiveSettings&) const = default;
};

}  // namespace ventgate::gateway
