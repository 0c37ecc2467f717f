#include "ventgate/adapters/journal/lines.hpp"

#include <gmock/gmock.h>

#include "ventgate/adapters/simulator/simulator.hpp"

namespace ventgate::adapters {
namespace {

using namespace std::chrono_literals;

constexpr Instant line_time = std::chrono::sys_days{std::chrono::year{2030} / 1 / 5} + 10h + 412ms;

TEST(JournalLines, AreWrittenAsTheManualShowsThem) {
  EXPECT_EQ(journal_header(), "# ventgate journal 1\n");
  EXPECT_EQ(time_line({line_time, true}), "2030-01-05T10:00:00.412000Z\n");
  EXPECT_EQ(time_line({line_time, false}), "2030-01-05-10-00-00.412000\n");
  EXPECT_EQ(breath_start_lines(15428, false), "BS, S:15428,\n");
  EXPECT_EQ(breath_start_lines(1, true), "# ventgate simulated\nBS, S:1,\n");
  EXPECT_EQ(gap_line("silence"), "# ventgate gap silence\n");
  EXPECT_EQ(damage_line("1.2\n"), "? \"1.2\\x0A\" ?\n");
  EXPECT_EQ(report_line(line_time, "5%\r"), "# ventgate report 2030-01-05T10:00:00.412000Z 5%25%0D\n");
  EXPECT_EQ(receipt_line("pi/4f", "1.x.0.9", false), "# ventgate received pi/4f 1.x.0.9\n");
  EXPECT_EQ(receipt_line("pi/4f", "1.x.0.9", true), "# ventgate received pi/4f overlap 1.x.0.9\n");
}

TEST(JournalLines, GiveASampleMoreDecimalsOnlyIfItNeedsAndMayHaveThem) {
  std::string text;
  append_sample(text, -2.5, 12.944);
  append_sample(text, -2.5, 12.944, 9);
  EXPECT_EQ(text, "-2.50, 12.94\n-2.50, 12.944000000\n");
}

TEST(JournalLines, GiveBackAReportUnlessACrashHasCutIt) {
  const std::string line = report_line(line_time, Simulator({}).answer(SettingsCommand::sndf));
  const std::string detail = line.substr(line.find("2030"), line.size() - line.find("2030") - 1);
  ASSERT_TRUE(parse_report(detail));
  EXPECT_EQ(parse_report(detail)->time, line_time);
  EXPECT_FALSE(parse_report(detail.substr(0, detail.size() / 2)));
}

TEST(JournalLines, GiveOnlyAnArrivalThatIsAWholeNumberOfModestSize) {
  EXPECT_EQ(parse_arrival("86400412"), 86'400'412ms);
  for (const char* damaged : {"", "12x", "1.5", "1000000000000000"}) {
    EXPECT_EQ(parse_arrival(damaged), std::nullopt) << damaged;
  }
}

TEST(JournalLines, AreClassifiedWithoutDecoding) {
  EXPECT_EQ(classify_line("2030-01-05T10:00:00.412000Z").time, line_time);
  EXPECT_EQ(classify_line("2030-01-05T10:00:00.412").time, std::nullopt);
  EXPECT_EQ(classify_line("2030-01-05T10:00:00+01:00").time, std::nullopt);
  EXPECT_TRUE(classify_line("# ventgate journal 1").is_header);
  EXPECT_FALSE(classify_line("# ventgate journal 12").is_header);
  EXPECT_TRUE(classify_line("BS, S:1,").starts_breath);
  EXPECT_FALSE(classify_line("BE").starts_breath);
  EXPECT_TRUE(classify_line("# ventgate simulated").marks_simulated);
  EXPECT_TRUE(classify_line("# ventgate end").ends_recording);
  EXPECT_FALSE(classify_line("# ventgate ended").ends_recording);
}

TEST(JournalLines, CouldMisleadIfTheyMightBeReadAsAHeaderOrAReceipt) {
  using namespace std::string_view_literals;
  for (const auto line : {"# ventgate journal 2"sv, "x\r# ventgate received a/b 1"sv, "# ventgate jour\0nal 2"sv}) {
    EXPECT_TRUE(classify_line(line).could_mislead) << line;
  }
  for (const auto line : {"# ventgate gap start"sv, "? \"received\" ?"sv, "1.00, 5.00"sv}) {
    EXPECT_FALSE(classify_line(line).could_mislead) << line;
  }
}

TEST(JournalLines, AreSkippedUpToTheSimulatorsNextBreath) {
  EXPECT_EQ(from_next_simulated_breath("1.00, 5.00\nBE\n" + breath_start_lines(2, true)), breath_start_lines(2, true));
  EXPECT_EQ(from_next_simulated_breath("1.00, 5.00\nBE\n"), "");
}

}  // namespace
}  // namespace ventgate::adapters
