#include "ventgate/gateway/capture/replay/recording_clock.hpp"

#include <gmock/gmock.h>

#include "ventgate/support/errors.hpp"

namespace ventgate::gateway {
namespace {

// The stamps of a recording made in Berlin, in UTC, or what is wrong with them.
std::string times_in_utc(std::initializer_list<std::string_view> stamps, const ReplaySettings& settings = {}) {
  std::string times;
  RecordingClock clock(settings, *mapping::TimeZone::find("Europe/Berlin"), {}, [&](const WaveformEvent& event) {
    if (const auto* mark = std::get_if<ClockMark>(&event)) {
      times += format_iso(mark->stamp, 0).substr(11) + " ";
    }
  });
  const std::string error = support::error_of([&] {
    clock.push(StreamStart{.rate_hz = 50});
    for (const std::string_view stamp : stamps) {
      clock.push(ClockMark{*parse_timestamp(stamp)});
    }
    clock.push(BreathStart{});
  });
  return error == "(no error)" ? times : error;
}

TEST(RecordingTimes, FollowBothChangesOfTheClocks) {
  EXPECT_EQ(times_in_utc({"2030-03-31T01:59:59", "2030-03-31T03:00:01"}), "00:59:59Z 01:00:01Z ");
  EXPECT_EQ(times_in_utc({"2030-10-27T01:59:59", "2030-10-27T02:00:01", "2030-10-27T02:00:02"}),
            "23:59:59Z 00:00:01Z 00:00:02Z ");
  EXPECT_EQ(times_in_utc({"2030-10-27T02:59:59", "2030-10-27T02:00:01"}, {.repeated_hour = RepeatedHour::first}),
            "00:59:59Z 01:00:01Z ");
}

TEST(RecordingTimes, KeepAnOffsetOfTheirOwn) { EXPECT_EQ(times_in_utc({"2030-10-27T02:30:00-08:00"}), "10:30:00Z "); }

TEST(RecordingTimes, AreNeverGuessed) {
  EXPECT_THAT(times_in_utc({"2030-10-27T02:30:00"}), testing::HasSubstr("`repeated_hour: first`"));
  EXPECT_EQ(times_in_utc({"2030-10-27T02:30:00"}, {.repeated_hour = RepeatedHour::second}), "01:30:00Z ");
  EXPECT_THAT(times_in_utc({"2030-03-31T02:30:00"}), testing::HasSubstr("does not exist in Europe/Berlin"));
  EXPECT_THAT(times_in_utc({}), testing::HasSubstr("has no clock"));
  EXPECT_EQ(times_in_utc({}, {.start = parse_timestamp("2030-07-01T12:00:00")}), "10:00:00Z ");
}

}  // namespace
}  // namespace ventgate::gateway
