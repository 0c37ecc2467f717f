#include <functional>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "decoded.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/support/waveforms.hpp"

namespace ventgate::adapters {
namespace {

using namespace std::chrono_literals;
using testing::Contains;
using testing::HasSubstr;

// When a line arrives, given when it was sent, in milliseconds after 10:00.
using ArrivalTime = std::function<int(int sent_ms)>;

int in_small_bursts(int sent_ms) { return (sent_ms + 159) / 160 * 160; }

// Breaths of 3 s.
std::string square_breaths(int count, int first = 1) {
  std::string wire;
  for (int number = first; number < first + count; ++number) {
    wire += support::SquareBreath{}.wire(number);
  }
  return wire;
}

// The pattern has {m}, {s} and {ms} of the clock, and {t} in seconds.
std::string with_stamps(std::string_view text, std::string_view pattern, const ArrivalTime& arrival = in_small_bursts) {
  std::string log;
  int sent_ms = 0;
  for (const std::string_view line : split(text.substr(0, text.size() - 1), '\n')) {
    const int ms = arrival(sent_ms);
    log += fmt::format(fmt::runtime(pattern), fmt::arg("m", fmt::format("{:02}", ms / 60'000)),
                       fmt::arg("s", fmt::format("{:02}", ms / 1000 % 60)),
                       fmt::arg("ms", fmt::format("{:03}", ms % 1000)), fmt::arg("t", ms / 1000));
    log.append(line) += "\r\n";
    sent_ms += is_digit(line[0]) || line[0] == '-' ? 20 : 0;
  }
  return log;
}

std::string start_of(const Decoded& read, std::size_t breath) {
  const auto start = read.breaths.at(breath).start;
  return start ? format_iso(*start, 2) : "none";
}

bool same_but_for_start(std::vector<Breath> breaths, const std::vector<Breath>& expected) {
  std::ranges::for_each(breaths, [](Breath& breath) { breath.start.reset(); });
  return breaths == expected;
}

constexpr std::string_view tera_term = "[2026-03-14 10:{m}:{s}.{ms}] ";

TEST(LineStamps, ChangeNoBreathAndGiveAStartOnlyWithADate) {
  const std::string local = "2026-03-14T10:00:03.00";
  const std::vector<std::pair<std::string_view, std::string>> forms{
      {tera_term, local},
      {"[Sat Mar 14 10:{m}:{s}.{ms} 2026] ", local},
      {"[2026-03-14 10:{m}:{s}] ", "2026-03-14T10:00:02."},
      {"2026-03-14 10:{m}:{s}.{ms}\t", local},
      {"2026-03-14 10:{m}:{s},{ms} ", local},
      {"14.03.2026 10:{m}:{s}.{ms}: ", local},
      {"\"3/14/2026 10:{m}:{s}.{ms} AM\",", local},
      {"2026-03-14T11:{m}:{s}.{ms}+01:00 ", local + "Z"},
      {"17734824{t:02}.{ms}000 ", local + "Z"},
      {"17734824{t:02},", "2026-03-14T10:00:02."},
      {"[01/02/2026 10:{m}:{s}.{ms}] ", "none"},
      {"Mar  4 10:{m}:{s} ", "none"},
      {"10:{m}:{s}.{ms} -> ", "none"},
      {"10:{m}:{s},", "none"},
      {"(10:{m}:{s}.{ms}) ", "none"},
      {"<10:{m}:{s}.{ms}> ", "none"},
      {"2026-03-14 10:{m}:{s},{ms} - ", local},
      {"14.03.2026 10:{m}:{s}.{ms} [RX] - ", local},
      {"[10:{m}:{s}.{ms}000 0.020000] ", "none"},
      {"[0 00:{m}:{s}.{ms}] ", "none"},
      {"[{t:5}.{ms}000 0.020000] ", "none"},
      {"{t}.{ms}000 ", "none"},
  };
  const auto expected = decode(square_breaths(5)).breaths;
  for (const auto& [pattern, start] : forms) {
    const Decoded read = decode(with_stamps(square_breaths(5), pattern));
    EXPECT_TRUE(same_but_for_start(read.breaths, expected)) << pattern;
    EXPECT_THAT(start_of(read, 1), testing::StartsWith(start)) << pattern;
    EXPECT_EQ(read.report.damaged_lines, 0) << pattern;
    EXPECT_TRUE(decode(with_stamps(square_breaths(5), pattern), {}, 1).breaths == read.breaths) << pattern;
  }
}

TEST(LineStamps, AStallThatABurstMakesUpForIsNoGap) {
  const Decoded read =
      decode(with_stamps(square_breaths(9), tera_term, [](int ms) { return ms > 4000 ? std::max(ms, 19'000) : ms; }));
  EXPECT_TRUE(same_but_for_start(read.breaths, decode(square_breaths(9)).breaths));
  EXPECT_EQ(start_of(read, 3), "2026-03-14T10:00:09.00");
}

TEST(LineStamps, TimeThatIsNeverMadeUpForIsAGap) {
  const ArrivalTime after_a_minute = [](int ms) { return ms > 4000 ? ms + 60'000 : ms; };
  const Decoded read = decode(with_stamps(square_breaths(4), tera_term, after_a_minute));
  EXPECT_EQ(read.gaps, 1);
  EXPECT_EQ(read.breaths.at(1).artifact, Artifact::incomplete);
  EXPECT_EQ(start_of(read, 2), "2026-03-14T10:01:06.00");
  EXPECT_EQ(decode(with_stamps(square_breaths(4), "10:{m}:{s}.{ms} -> ", after_a_minute)).breaths.at(2).elapsed, 66s);
}

TEST(LineStamps, AClockThatIsSetBackMovesOnlyLaterBreaths) {
  const Decoded read =
      decode(with_stamps(square_breaths(4), tera_term, [](int ms) { return ms > 4000 ? ms : ms + 60'000; }));
  EXPECT_EQ(start_of(read, 1), "2026-03-14T10:01:03.00");
  EXPECT_EQ(start_of(read, 2), "2026-03-14T10:00:06.00");
}

TEST(LineStamps, StartsFollowAClockThatDrifts) {
  const Decoded read = decode(with_stamps(square_breaths(101), tera_term, [](int ms) { return ms + ms / 100; }));
  EXPECT_EQ(read.gaps, 0);
  EXPECT_NEAR(to_seconds(read.breaths.at(100).start->time - read.breaths[0].start->time), 303, 0.5);
}

TEST(LineStamps, MidnightIsNoGap) {
  const std::string log = with_stamps(square_breaths(4), "[10:{m}:{s}.{ms}] ", [](int ms) { return ms + 55'000; });
  EXPECT_EQ(decode(replaced(replaced(log, "[10:00", "[23:59"), "[10:01", "[00:00")).gaps, 0);
}

TEST(LineStamps, ThatStandStillAreNotUsed) {
  const Decoded read = decode(with_stamps(square_breaths(110), tera_term, [](int) { return 0; }));
  EXPECT_TRUE(read.breaths == decode(square_breaths(110)).breaths);
  EXPECT_THAT(read.report.notes, Contains(HasSubstr("do not keep pace")));
}

TEST(LineStamps, ADamagedLineKeepsItsNumberAndIsNoSample) {
  const Decoded read =
      decode(replaced(with_stamps(square_breaths(3), "{t}.{ms} "), "S:2,\r\n", "S:2,\r\n3.040, 5.00\r\n"));
  ASSERT_EQ(read.report.damaged_lines, 1);
  EXPECT_EQ(read.report.first_damaged_lines[0].line, 154);
}

TEST(PuttyHeader, DatesEachSessionOfALog) {
  const auto header = [](std::string_view time) {
    return fmt::format("=~=~=~=~=~=~=~=~=~=~=~= PuTTY log 2026.03.14 {} =~=~=~=~=~=~=~=~=~=~=~=\r\n", time);
  };
  const Decoded read = decode(header("10:00:00") + square_breaths(2) + header("11:00:00") + square_breaths(2, 900));
  EXPECT_EQ(read.report.damaged_lines, 0);
  EXPECT_EQ(start_of(read, 1), "2026-03-14T10:00:03.00");
  EXPECT_EQ(start_of(read, 2), "2026-03-14T11:00:00.00");
}

TEST(LineStamps, AreTakenOffATableToo) {
  const std::string table = plain_table("time_s,flow_lpm,paw_cmH2O", "{t:.2f},{flow},{paw}");
  const auto expected = decode(table).breaths;
  for (const std::string_view pattern :
       {tera_term, {"10:{m}:{s}.{ms} -> "}, {"Mar 14 10:{m}:{s} "}, {"10:{m}:{s}\t"}}) {
    const Decoded read = decode(with_stamps(table, pattern), {}, 37);
    EXPECT_TRUE(same_but_for_start(read.breaths, expected)) << pattern;
    EXPECT_EQ(start_of(read, 0), pattern == tera_term ? "2026-03-14T10:00:00.98" : "none");
  }
  const std::string untimed = with_stamps(plain_table("flow_lpm,paw_cmH2O", "{flow},{paw}"), tera_term);
  EXPECT_THAT(refusal_of(untimed), HasSubstr("--rate-hz"));
  EXPECT_TRUE(same_but_for_start(decode(untimed, options_from({{"rate_hz", "50"}})).breaths, expected));
}

}  // namespace
}  // namespace ventgate::adapters
