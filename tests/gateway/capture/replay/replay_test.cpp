#include "ventgate/gateway/capture/replay/replay.hpp"

#include <gmock/gmock.h>

namespace ventgate::gateway {
namespace {

TEST(ReplaySurveys, DescribeTheFirstBreathAsTheIdentityDoesAfterItsTime) {
  ReplaySettings settings{.recording = SimulatedRun{.duration = std::chrono::seconds{20}},
                          .start = parse_timestamp("2030-01-05T10:00:00Z")};
  for (const bool shifted : {false, true}) {
    settings.shift_to_now = shifted;
    const ReplaySurvey survey = survey_replay(settings, {}, {}, {});
    EXPECT_EQ(survey.identity, "replay 2030-01-05T10:00:00.000000Z" + survey.first_breath);
    EXPECT_THAT(survey.first_breath,
                testing::MatchesRegex(std::string("( [0-9.]+){3}") + (shifted ? " shifted [0-9]+" : "")));
  }
}

}  // namespace
}  // namespace ventgate::gateway
