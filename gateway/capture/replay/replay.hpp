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
  // From the content, so that a recording that was renamed or has grown is still the same one.
  std::string identity;
  // With `shift_to_now`, what moves it as late as it can be with no window charted before it has ended.
  Duration shift{};
};

// Reads as much as it takes. Throws what replaying would throw up to there.
ReplaySurvey survey_replay(const ReplaySettings& settings, const mapping::TimeZone& zone, Instant now,
                           Duration longest_window);

}  // namespace ventgate::gateway
