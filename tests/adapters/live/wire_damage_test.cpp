#include <gmock/gmock.h>

#include "ventgate/adapters/live/recorder.hpp"
#include "ventgate/adapters/pb840/decoder.hpp"
#include "ventgate/support/files.hpp"
#include "ventgate/support/waveforms.hpp"

namespace ventgate::adapters {
namespace {

struct LineCounts {
  std::size_t samples = 0;
  std::size_t damaged = 0;

  bool operator==(const LineCounts&) const = default;
};

constexpr LineCounts one_sample{.samples = 1};
constexpr LineCounts one_damaged{.damaged = 1};

LineCounts lines_in_file(const std::string& text) {
  LineCounts counts;
  Pb840Decoder decoder([&](const WaveformEvent& event) {
    const auto* samples = std::get_if<Samples>(&event);
    counts.samples += samples != nullptr ? samples->flow_l_min.size() : 0;
    counts.damaged += std::holds_alternative<Damage>(event) ? 1 : 0;
  });
  decoder.feed(text + "\n");
  decoder.finish();
  return counts;
}

LineCounts lines_on_port(const std::string& bytes) {
  std::string journal = journal_header();
  Recorder recorder({}, [&](std::optional<Instant>, std::string_view lines) { journal += lines; });
  recorder.receive(bytes + "\n", {support::at("2030-01-05T10:14:00Z")});
  return lines_in_file(journal);
}

const std::vector<std::string> misshapen_samples{
    "322, 5.77",  "3.22, 577",  "3.2, 5.77",  "3.22, 5.7",     "3.222, 5.77",       "3.22, 5.777",
    ".22, 5.77",  "-.22, 5.77", "3., 5.77",   "3.22, .77",     "+3.22, 5.77",       "3.22, 5.77,",
    "3.22; 5.77", "3,22; 5,77", "3.22\t5.77", "1003.22, 5.77", "\"3.22\", \"5.77\""};

TEST(WireDamage, IsAnySampleWithoutTwoDecimalsOnAPortOrInAJournalButNotInACapture) {
  for (const std::string& line : misshapen_samples) {
    EXPECT_EQ(lines_on_port(line), one_damaged) << line;
    EXPECT_EQ(lines_on_port("2030-01-05 10:14:00.020, " + line).samples, 0) << line;
    EXPECT_EQ(lines_in_file(journal_header() + line), one_damaged) << line;
    EXPECT_EQ(lines_in_file(line), one_sample) << line;
  }
}

TEST(WireDamage, IsALostHundredThatLeavesAZero) {
  EXPECT_EQ(lines_on_port("02.50, 5.77"), one_damaged);
  EXPECT_EQ(lines_on_port("-02.50, 5.77"), one_damaged);
}

TEST(WireDamage, IsNotPaddingOrATime) {
  for (const char* line : {"0.00, -0.00", "-103.22, 5.77\r", " 3.22 ,  5.77 ", "3.22,5.77", "3.22,\t5.77",
                           "2030-01-05 10:14:00.020, 3.22, 5.77"}) {
    EXPECT_EQ(lines_on_port(line), one_sample) << line;
  }
}

TEST(WireDamage, IsNotHowOlderVersionsJournalledASoundSample) {
  EXPECT_EQ(lines_in_file(journal_header() + "3.220000, -5.770000"), one_sample);
  EXPECT_EQ(lines_in_file(journal_header() + "3.224999999, 5.77"), one_sample);
  EXPECT_EQ(lines_in_file(journal_header() + "3.222000, 5.770000"), one_damaged);
}

TEST(WireDamage, IsTheLastLineOfACaptureThatWasCutInsideANumber) {
  EXPECT_EQ(lines_in_file("3.22, 15.77\n3.22, 1"), (LineCounts{.samples = 1, .damaged = 1}));
  EXPECT_EQ(lines_in_file("3.22, 15.77\n3.22, 1\n3.22, 15.77"), LineCounts{.samples = 3});
  EXPECT_EQ(lines_in_file("3.2, 15.77\n3.22, 15.77\n3.22, 15.7"), LineCounts{.samples = 3});
}

using WireDamageInRealData = support::SharedDataTest;

TEST_F(WireDamageInRealData, CostsNoSampleThatACaptureHas) {
  for (const char* folder : {"data/pb840/recordings", "data/pb840/messy"}) {
    for (const auto& file : std::filesystem::directory_iterator(shared_path(folder))) {
      const std::string bytes = support::read_file(file.path());
      EXPECT_EQ(lines_on_port(bytes).samples, lines_in_file(bytes).samples) << file;
    }
  }
}

}  // namespace
}  // namespace ventgate::adapters
