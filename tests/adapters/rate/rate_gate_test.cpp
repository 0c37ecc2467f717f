#include "ventgate/adapters/rate/rate_gate.hpp"

#include <random>
#include <sstream>

#include <gmock/gmock.h>

#include "ventgate/adapters/live/recorder.hpp"
#include "ventgate/adapters/pb840/decoder.hpp"
#include "ventgate/adapters/recording/recording.hpp"
#include "ventgate/adapters/simulator/simulator.hpp"
#include "ventgate/support/waveforms.hpp"

namespace ventgate::adapters {
namespace {

using namespace std::chrono_literals;
using testing::DoubleNear;
using testing::IsEmpty;
using testing::Optional;

constexpr int samples_a_breath = 150;

// Keeps the numbers of the breaths that get through a gate whole.
struct GatedJournal {
  void take(const WaveformEvent& event) {
    if (const auto* start = std::get_if<BreathStart>(&event)) {
      open = start->number;
    } else if (std::holds_alternative<Gap>(event)) {
      open.reset();
    } else if (std::holds_alternative<BreathEnd>(event) && open) {
      passed.push_back(static_cast<int>(*open));
    }
    reports += std::holds_alternative<DeviceReport>(event) ? 1 : 0;
  }

  std::vector<int> passed;
  std::optional<std::uint32_t> open;
  int reports = 0;
  RateGate gate{pb840_rate_hz, [this](const WaveformEvent& event) { take(event); }};
  Pb840Decoder decoder{[this](const WaveformEvent& event) { gate.push(event); },
                       [this](const LinkEvent& event) {
                         gate.push(event);
                         ever_wrong = ever_wrong || gate.wrong_rate_hz();
                       }};
  bool ever_wrong = false;
};

// A ventilator, a recorder and a gate, on a clock that the test moves.
struct GatedLink : GatedJournal {
  explicit GatedLink(Duration uptime = 1h) : now{support::at("2030-01-05T10:14:00Z"), uptime} { decoder.feed(journal); }

  void wait(Duration time) { now = {now.wall + time, now.steady + time}; }

  void send(int samples) {
    std::string bytes;
    for (const int end = sent + samples; sent < end; ++sent) {
      const int place = sent % samples_a_breath;
      bytes += place == 0 ? "BS, S:" + std::to_string(sent / samples_a_breath) + ",\n" : "";
      bytes += place < 50 ? "30.00, 20.00\n" : "-15.00, 5.00\n";
      bytes += place == samples_a_breath - 1 ? "BE\n" : "";
    }
    recorder.receive(bytes, now);
  }

  // Each read has what was sent until up to `longest_delay` before it.
  void stream(double rate_hz, Duration length, Duration longest_delay = 0s, Duration every = 100ms) {
    const int first = sent;
    for (Duration passed_time = every; passed_time <= length; passed_time += every) {
      wait(every);
      const Duration delay{std::uniform_int_distribution<std::int64_t>(0, longest_delay.count())(random)};
      send(std::max(0, first + static_cast<int>(to_seconds(passed_time - delay) * rate_hz + 1e-6) - sent));
    }
    send(std::max(0, first + static_cast<int>(to_seconds(length) * rate_hz + 1e-6) - sent));
  }

  // As a gateway does when a window has ended and nothing comes.
  void idle() {
    wait(12s);
    recorder.note_time(now);
    recorder.note_time(now);
  }

  [[nodiscard]] int breaths_sent() const { return sent / samples_a_breath; }
  [[nodiscard]] std::ptrdiff_t passed_among(int first, int end) const {
    return std::ranges::count_if(passed, [&](int number) { return number >= first && number < end; });
  }

  Now now;
  int sent = 0;
  std::mt19937 random{840};
  std::string journal = journal_header();
  Recorder recorder{now.wall - 1s, [this](std::optional<Instant>, std::string_view lines) {
                      journal += lines;
                      decoder.feed(lines);
                    }};
};

std::string without_arrivals(const std::string& journal) {
  std::string old;
  std::istringstream lines(journal);
  for (std::string line; std::getline(lines, line);) {
    old += line.starts_with("# ventgate read") ? "" : line + "\n";
  }
  return old;
}

void expect_all_passed(const GatedLink& link) {
  EXPECT_EQ(std::ssize(link.passed), link.breaths_sent());
  EXPECT_FALSE(link.ever_wrong);
}

TEST(WrongRate, PassesNoBreathFromTheFirstOnAndIsNamed) {
  for (const double rate_hz : {10, 25, 40, 45, 56, 60, 100, 200, 300}) {
    for (const Duration uptime : {100s, 101s, 102s, 103s}) {
      GatedLink link(uptime + 700ms);
      link.stream(rate_hz, std::abs(rate_hz - 50) < 10 ? 30s : 21s, 50ms);
      EXPECT_THAT(link.gate.wrong_rate_hz(), Optional(DoubleNear(rate_hz, rate_hz / 25))) << rate_hz;
      EXPECT_EQ(link.recorder.wrong_rate_hz(), link.gate.wrong_rate_hz());
      link.stream(rate_hz, 3min, 150ms);
      link.recorder.note_gap("silence");
      link.idle();
      EXPECT_THAT(link.passed, IsEmpty()) << rate_hz;
    }
  }
}

TEST(WrongRate, PassesNoBreathOfAStreamThatEndsWithinSeconds) {
  for (const double rate_hz : {25, 40, 100}) {
    GatedLink link;
    link.stream(rate_hz, 7s);
    link.recorder.note_gap("hang-up");
    link.idle();
    EXPECT_THAT(link.passed, IsEmpty()) << rate_hz;
  }
}

TEST(WrongRate, InTheMiddleOfAStreamCostsItsOwnBreathsAndAtMostTwoMore) {
  for (const double rate_hz : {25, 40, 100}) {
    for (const Duration length : {30s, 150s}) {
      GatedLink link;
      link.stream(50, 1min);
      link.stream(rate_hz, length);
      EXPECT_TRUE(link.gate.wrong_rate_hz());
      const int first_right = (link.sent + samples_a_breath - 1) / samples_a_breath;
      link.stream(50, 21s);
      EXPECT_FALSE(link.gate.wrong_rate_hz());
      link.stream(50, 30s);
      EXPECT_EQ(link.passed_among(0, 20), 20);
      EXPECT_EQ(link.passed_among(20, first_right), 0) << rate_hz;
      EXPECT_GE(link.passed_among(first_right, 1000), link.breaths_sent() - first_right - 2) << rate_hz;
    }
  }
}

TEST(WrongRate, ForAFewSecondsCostsTheBreathsThatLostLines) {
  GatedLink link;
  link.stream(50, 1min);
  link.stream(25, 6s);
  link.stream(50, 1min);
  EXPECT_EQ(link.passed_among(20, 21), 0);
  EXPECT_GE(std::ssize(link.passed), link.breaths_sent() - 3);
}

TEST(WrongRate, IsNotExcusedByAStallOrByGaps) {
  for (const double rate_hz : {25, 100}) {
    GatedLink link;
    for (int turn = 0; turn < 5; ++turn) {
      link.stream(rate_hz, 10s);
      link.recorder.note_gap("silence");
      link.wait(30s);
      link.send(static_cast<int>(30 * rate_hz));
    }
    link.idle();
    EXPECT_THAT(link.passed, IsEmpty()) << rate_hz;
  }
}

TEST(WrongRate, OfAFastDeviceIsNotTakenForTheBacklogOfTheLastOne) {
  GatedLink link;
  link.stream(50, 1min);
  link.recorder.note_gap("hang-up");
  link.wait(20s);
  link.stream(100, 1min);
  EXPECT_EQ(link.passed.size(), 20);
  EXPECT_TRUE(link.gate.wrong_rate_hz());
}

TEST(WrongRate, IsFoundInBreathsThatAreSentWhole) {
  for (const Duration interval : {1500ms, 3750ms, 6000ms}) {
    GatedLink link;
    for (int breath = 0; breath < 30; ++breath) {
      link.send(samples_a_breath);
      if (interval > 2s) {
        link.recorder.note_gap("silence");
      }
      link.wait(interval);
    }
    link.idle();
    EXPECT_THAT(link.passed, IsEmpty());
    EXPECT_THAT(link.gate.wrong_rate_hz(), Optional(DoubleNear(samples_a_breath / to_seconds(interval), 1)));
  }
}

TEST(WrongRate, HoldsNoAlarmBack) {
  GatedLink link;
  link.stream(25, 30s);
  link.recorder.note_report(Simulator({}).answer(SettingsCommand::sndf), link.now);
  EXPECT_EQ(link.reports, 1);
}

TEST(WrongRate, OfTestDataIsOnlyALowOne) {
  for (const double rate_hz : {25, 50, 100}) {
    GatedLink link;
    link.recorder.receive("# ventgate simulated\n", link.now);
    link.stream(rate_hz, 6s);
    EXPECT_EQ(std::ssize(link.passed), rate_hz < 50 ? 0 : link.breaths_sent());
    link.stream(rate_hz, 30s);
    EXPECT_EQ(std::ssize(link.passed), rate_hz < 50 ? 0 : link.breaths_sent());
  }
}

TEST(WrongRate, IsFoundAgainWhereverReadingStartsAndHoweverItIsSplit) {
  GatedLink link;
  for (const double rate_hz : {50, 25, 50, 100, 50, 40, 50}) {
    link.stream(rate_hz, 90s, 200ms);
  }
  GatedJournal again;
  for (std::size_t offset = 0; offset < link.journal.size(); offset += 997) {
    again.decoder.feed(std::string_view(link.journal).substr(offset, 997));
  }
  EXPECT_EQ(again.passed, link.passed);

  GatedJournal later;
  later.decoder.feed(journal_header() + link.journal.substr(link.journal.find("BS, S:35,")));
  std::erase_if(link.passed, [](int number) { return number < 35; });
  EXPECT_EQ(later.passed, link.passed);
}

TEST(WrongRate, IsLeftOutOfAJournalThatIsReadAsARecording) {
  GatedLink link;
  link.stream(50, 1min);
  link.stream(25, 1min);
  int breaths = 0;
  const auto recording = open_recording_in_memory(link.journal, {}, [&](const WaveformEvent& event) {
    breaths += std::holds_alternative<BreathEnd>(event) ? 1 : 0;
  });
  while (recording->read_some()) {
  }
  EXPECT_EQ(breaths, 20);
  EXPECT_THAT(recording->report().notes, testing::ElementsAre(testing::HasSubstr("about 25 samples arrived a second")));
}

TEST(JournalWithoutArrivals, PassesWholeAndAtOnceEvenAfterOneWithThem) {
  GatedLink newer;
  newer.stream(25, 1min);
  GatedLink older;
  older.stream(25, 1min);
  newer.recorder.note_gap("start");
  newer.decoder.feed(without_arrivals(older.journal));
  EXPECT_EQ(std::ssize(newer.passed), older.breaths_sent());
  EXPECT_FALSE(newer.gate.is_holding());
}

TEST(RightRate, HoldsTheFirstBreathsFor12SecondsAndThenNone) {
  GatedLink link;
  link.stream(50, 12s + 1s, 0s, 20ms);
  for (int tick = 0; tick < 1000; ++tick) {
    link.stream(50, 20ms, 0s, 20ms);
    ASSERT_EQ(std::ssize(link.passed), link.breaths_sent());
  }
}

TEST(RightRate, SurvivesADriftingClockAndUnevenReads) {
  for (const double rate_hz : {49.95, 50.05}) {
    for (const auto& [delay, every] : {std::pair{50ms, 800ms}, {500ms, 100ms}, {1900ms, 500ms}, {1900ms, 1900ms}}) {
      GatedLink link;
      link.stream(rate_hz, 19min, delay, every);
      EXPECT_GE(std::ssize(link.passed), link.breaths_sent() - 15);
      link.recorder.note_gap("silence");
      expect_all_passed(link);
    }
  }
}

TEST(RightRate, SurvivesAStallAndItsBacklogAtAnySpeed) {
  for (const Duration before : {3s, 60s}) {
    for (const Duration catching_up : {100ms, 6000ms, 15'000ms, 30'000ms}) {
      for (const bool gap : {false, true}) {
        GatedLink link;
        link.stream(50, before);
        if (gap) {
          link.recorder.note_gap("silence");
        }
        link.wait(30s);
        link.stream(50 + 1500 / to_seconds(catching_up), catching_up);
        link.stream(50, 30s);
        expect_all_passed(link);
      }
    }
  }
}

TEST(RightRate, LosesNothingToACongestedLinkThatCatchesUp) {
  GatedLink link;
  link.stream(50, 1min);
  link.stream(25, 20s);
  link.send(500);
  link.stream(50, 30s);
  EXPECT_EQ(std::ssize(link.passed), link.breaths_sent());
  EXPECT_FALSE(link.gate.wrong_rate_hz());
}

TEST(RightRate, SurvivesAGapAfterEveryBreath) {
  GatedLink link;
  for (int breath = 0; breath < 40; ++breath) {
    link.stream(50, 3s);
    link.recorder.note_gap("silence");
    link.wait(3s);
  }
  expect_all_passed(link);
}

TEST(RightRate, SurvivesBreathsThatAreSentWhole) {
  for (const Duration sending : {20ms, 500ms}) {
    GatedLink link;
    for (int breath = 0; breath < 100; ++breath) {
      link.stream(samples_a_breath / to_seconds(sending), sending, 0s, 20ms);
      if (breath < 2) {
        link.recorder.note_gap("silence");
      }
      link.wait(3s - sending);
    }
    expect_all_passed(link);
  }
}

TEST(RightRate, SurvivesASlewedClockInANewJournalAndAnOldOne) {
  GatedLink link;
  link.stream(50, 1min);
  link.now.wall -= 2min;
  link.stream(50, 5min);
  expect_all_passed(link);
  GatedJournal old;
  old.decoder.feed(without_arrivals(link.journal));
  EXPECT_EQ(old.passed, link.passed);
}

TEST(RightRate, IsAssumedOfARecordingThatIsWrittenAtOnceOrTenTimesAsFast) {
  GatedLink at_once;
  at_once.send(100 * samples_a_breath);
  expect_all_passed(at_once);
  for (const double rate_hz : {450, 500, 5000}) {
    GatedLink link;
    link.stream(rate_hz, 30s);
    expect_all_passed(link);
  }
}

TEST(RightRate, IsAssumedOfSingleBreathsOnceTheLinkIsIdle) {
  GatedLink link;
  for (int breath = 0; breath < 8; ++breath) {
    link.send(samples_a_breath);
    link.idle();
    expect_all_passed(link);
  }
}

}  // namespace
}  // namespace ventgate::adapters
