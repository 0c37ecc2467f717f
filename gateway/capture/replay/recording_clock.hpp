#pragma once

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/waveform/timeline.hpp"
#include "ventgate/gateway/capture/replay/settings.hpp"
#include "ventgate/mapping/base/time_zone.hpp"

namespace ventgate::gateway {

// A recording's time cannot be known. The message starts at the source's place, and names the setting that is needed.
struct UnknownRecordingTime : Error {
  using Error::Error;
};

// Passes a recording's events on with their times in UTC, or throws UnknownRecordingTime.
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
