#include "ventgate/gateway/capture/replay/recording_clock.hpp"

#include <utility>

#include <fmt/format.h>

namespace ventgate::gateway {

RecordingClock::RecordingClock(const ReplaySettings& settings, mapping::TimeZone zone, Duration shift,
                               WaveformSink sink)
    : settings_(settings), zone_(std::move(zone)), shift_(shift), sink_(std::move(sink)) {}

void RecordingClock::push(const WaveformEvent& event) {
  if (const auto* clock = std::get_if<ClockMark>(&event)) {
    if (clock_given_) {
      refuse(fmt::format("the recording has a clock of its own ({}); {}", format_iso(clock->stamp, 0),
                         settings_.start ? "remove `start`" : "cut off the breaths before its first time"));
    }
    mark(clock->stamp, clock->steady);
    return;
  }
  if (const auto* report = std::get_if<DeviceReport>(&event)) {
    sink_(DeviceReport{report->time + shift_, report->readings, report->simulated});
    return;
  }
  if (const auto* start = std::get_if<StreamStart>(&event)) {
    timeline_.set_rate(start->rate_hz);
  } else if (const auto* samples = std::get_if<Samples>(&event)) {
    timeline_.advance(samples->flow_l_min.size());
  } else if (const auto* gap = std::get_if<Gap>(&event)) {
    timeline_.skip(gap->missing);
  } else if (std::holds_alternative<BreathStart>(event) && !timeline_.now()) {
    require_clock();
  }
  sink_(event);
}

void RecordingClock::mark(Timestamp stamp, bool steady) {
  const Instant time = to_utc(stamp);
  timeline_.mark({time, true});
  sink_(ClockMark{{time + shift_, true}, steady});
}

void RecordingClock::require_clock() {
  if (!settings_.start && !settings_.shift_to_now) {
    refuse(
        "the recording has no clock; give its first sample's time as `start: 2030-01-05T10:14:00`, or chart it as "
        "test data with `shift_to_now: true`");
  }
  clock_given_ = true;
  mark({(settings_.start ? to_utc(*settings_.start) : Instant{}) + timeline_.elapsed(), true}, false);
}

Instant RecordingClock::to_utc(Timestamp stamp) const {
  if (stamp.zoned) {
    return stamp.time;
  }
  const auto readings = zone_.to_utc(stamp.time);
  if (!readings) {
    refuse(fmt::format("the time {} does not exist in {}, whose clocks skip it; set `timezone` to the recording's",
                       format_iso(stamp, 0), zone_.name()));
  }
  if (readings->earlier == readings->later) {
    return readings->earlier;
  }
  // The time occurs twice, but the time that the recording has reached usually shows which is meant.
  constexpr Duration slack = std::chrono::minutes{1};
  if (const auto reached = timeline_.now(); reached && readings->earlier < reached->time + slack) {
    return readings->earlier > reached->time - slack ? readings->earlier : readings->later;
  }
  if (!settings_.repeated_hour && !settings_.shift_to_now) {
    refuse(fmt::format("the time {} occurs twice in {}; say which with `repeated_hour: first` or `second`",
                       format_iso(stamp, 0), zone_.name()));
  }
  return settings_.repeated_hour == RepeatedHour::second ? readings->later : readings->earlier;
}

void RecordingClock::refuse(const std::string& cause) const {
  const auto* file = std::get_if<RecordedFile>(&settings_.recording);
  throw UnknownRecordingTime(
      ErrorKind::configuration,
      fmt::format("{}: {}: {}", settings_.place, file != nullptr ? file->path.string() : "simulator", cause));
}

}  // namespace ventgate::gateway
