#include <gmock/gmock.h>

#include "ventgate/adapters/recording/recording.hpp"
#include "ventgate/support/files.hpp"
#include "ventgate/support/waveforms.hpp"

namespace ventgate::adapters {
namespace {

using testing::HasSubstr;

std::vector<std::string> notes_on_capture(std::string_view text) {
  const auto recording = open_recording_in_memory(text, {}, [](const WaveformEvent&) {});
  while (recording->read_some()) {
  }
  return recording->report().notes;
}

std::string capture_stamped_at(double rate_hz, int counter_step = 1) {
  std::string text;
  for (int breath = 0; breath < 30; ++breath) {
    text += format_iso(support::at("2030-01-05T10:14:00Z") + from_seconds(breath * 150 / rate_hz), 6) + "\n";
    text += support::SquareBreath{}.wire(breath * counter_step);
  }
  return text;
}

TEST(RateNotes, NameTheRateThatTheTimesOfACaptureShow) {
  EXPECT_THAT(notes_on_capture(capture_stamped_at(25)), testing::ElementsAre(HasSubstr("about 25 samples a second")));
  EXPECT_THAT(notes_on_capture(capture_stamped_at(100)), testing::ElementsAre(HasSubstr("about 100 samples")));
  EXPECT_THAT(notes_on_capture(capture_stamped_at(50)), testing::IsEmpty());
}

TEST(RateNotes, AreNotCausedByBreathsThatWereLeftOut) {
  EXPECT_THAT(notes_on_capture(capture_stamped_at(25, 2)), testing::IsEmpty());
}

using RateNotesOnRealData = support::SharedDataTest;

TEST_F(RateNotesOnRealData, AreNone) {
  for (const char* name : {"time-on-every-line.txt", "time-on-every-line-ms.txt"}) {
    EXPECT_THAT(notes_on_capture(support::read_file(shared_path("data/pb840/messy") / name)), testing::IsEmpty());
  }
}

}  // namespace
}  // namespace ventgate::adapters
