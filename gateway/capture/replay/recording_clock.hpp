#pragma once

#include "ventgate/core/waveform/timeline.hpp"
#include "ventgate/gateway/capture/replay/settings.hpp"
#include "ventgate/mapping/base/time_zone.hpp"

namespace ventgate::gateway {

// Passes a recording's events on with their times in UTC. Where the time cannot be known it throws a configuration
// Error that names the setting which would settle it.
class RecordingClock {
 public:
  RecordingClock(const ReplaySettings& settings, mapping::TimeZone zone, Duration shift, WaveformSink sink);

  void push(const WaveformEvent& event);

 private:
  void mark(Timestamp stamp, bool steady);
  void require_clock();
  [[nodiscard]] Instant to_utc(Timestamp stamp) const;
  [[noreturn]] void refuse(const std::string& cause) const;

  const ReplaySettings& settings_;
  mapping::TimeZone zone_;
  Duration shift_;
  WaveformSink sink_;
  Timeline timeline_;
  bool clock_given_ = false;
};

}  // namespace ventgate::gateway
