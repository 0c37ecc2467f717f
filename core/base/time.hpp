#pragma once

#include <chrono>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ventgate {

using Duration = std::chrono::microseconds;
using Instant = std::chrono::sys_time<Duration>;

// A time as a source states it. Without a zone, `time` holds the digits of a wall clock and is not yet UTC.
struct Timestamp {
  Instant time;
  bool zoned = false;

  bool operator==(const Timestamp&) const = default;
};

// From `start` up to, but without, `end`.
struct Period {
  Instant start;
  Instant end;

  [[nodiscard]] bool contains(Instant time) const { return start <= time && time < end; }
  bool operator==(const Period&) const = default;
};

// One look at both of the host's clocks.
struct Now {
  Instant wall;       // may be stepped at any time
  Duration steady{};  // since some fixed moment; for every wait and time-out
};

struct CivilTime {
  int year = 1970;
  int month = 1;
  int day = 1;
  int hour = 0;
  int minute = 0;
  int second = 0;
  int microsecond = 0;
};

constexpr double to_seconds(Duration duration) { return static_cast<double>(duration.count()) / 1e6; }

// As std::llround, whose call would cost more than the work on every breath's way.
inline std::int64_t nearest_whole(double value) {
  if (!(std::abs(value) < 0x1p52)) {
    return std::llround(value);
  }
  const auto whole = static_cast<std::int64_t>(value);
  const double rest = value - static_cast<double>(whole);
  return whole + (rest >= 0.5 ? 1 : 0) - (rest <= -0.5 ? 1 : 0);
}

inline Duration from_seconds(double seconds) { return Duration{nearest_whole(seconds * 1e6)}; }

CivilTime to_civil(Instant time);
// Nothing if there is no such date or time of day.
std::optional<Instant> from_civil(const CivilTime& civil);

// ISO 8601 with 0 to 6 decimals, ending in Z when zoned.
void append_iso(std::string& out, Timestamp stamp, int decimals = 3);
std::string format_iso(Timestamp stamp, int decimals = 3);
inline std::string format_iso(Instant time, int decimals = 3) { return format_iso(Timestamp{time, true}, decimals); }

// Year first, as ISO 8601 and capture tools write it: 2016-12-15T11:54:58.67+01:00, 2016-12-15 11:54:58 or
// 2016-12-15-11-54-58.672431.
std::optional<Timestamp> parse_timestamp(std::string_view text);

// A number and one of ms, s, m, min, h or d.
std::optional<Duration> parse_duration(std::string_view text);
// In the largest of those units that divides it.
std::string format_duration(Duration duration);

}  // namespace ventgate
