#pragma once

#include <memory>
#include <string>

#include "ventgate/gateway/capture/replay/settings.hpp"
#include "ventgate/mapping/base/time_zone.hpp"

namespace ventgate::gateway {

// The recording with its times in UTC, moved by `shift`. The settings must outlive it.
std::unique_ptr<adapters::Recording> open_replay(const ReplaySettings& settings, const mapping::TimeZone& zone,
                                                 Duration shift, WaveformSink sink);

struct ReplaySurvey {
  // It comes from the content, so a recording that was renamed or has grown is still the same. Empty with no breath.
  std::string identity;
  // The end of `identity`, from the space after the start time. The same recording at another time has the same.
  std::string first_breath;
  // With `shift_to_now`, the largest shift at which no window is charted before its time has passed.
  Duration shift{};
};

// Reads up to the first breath, or with `shift_to_now` to the end, and throws what replaying that much would throw.
ReplaySurvey survey_replay(const ReplaySettings& settings, const mapping::TimeZone& zone, Instant now,
                           Duration longest_window);

}  // namespace ventgate::gateway
