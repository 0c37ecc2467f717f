#include "ventgate/gateway/capture/live/capture.hpp"

#include <gmock/gmock.h>

#include "ventgate/adapters/pb840/decoder.hpp"
#include "ventgate/core/engine/engine.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

struct FakeCable {
  struct Plug : adapters::Port {
    explicit Plug(std::string& sent) : written(sent) {}
    void write(std::string_view bytes) override { written += bytes; }
    std::string& written;
  };

  PortOpener opener() {
    return [this](adapters::PortListener given) {
      listener = std::move(given);
      ++openings;
      return std::make_unique<Plug>(written);
    };
  }

  adapters::PortListener listener;
  int openings = 0;
  std::string written;
};

class Capturing : public testing::Test {
 protected:
  Capturing() {
    pass(100ms);
    waveform.listener.opened();
  }

  // `arriving` comes with each tick.
  void pass(Duration time, std::string_view arriving = {}) {
    for (Duration passed{}; passed < time; passed += 100ms) {
      now = {now.wall + 100ms, now.steady + 100ms};
      if (!arriving.empty()) {
        waveform.listener.received(arriving);
      }
      capture.poll(now);
    }
  }

  std::string journal_text() { return support::read_file(journal.path_of(*journal.files().begin())); }

  support::ScratchFolder folder;
  Journal journal{folder.path(), {}, [](const std::function<void()>&) {}};
  Now now{Instant{std::chrono::days{22'000}}, 1h};
  FakeCable waveform;
  FakeCable settings;
  Capture capture{"a",      {.poll = PollSettings{}}, {waveform.opener(), settings.opener()}, journal,
                  now.wall, [this] { return now; }};
};

TEST_F(Capturing, TellsSilenceFromNoiseAndNotesEachGap) {
  pass(1s, "1.00, 5.00\n");
  EXPECT_EQ(capture.state(), SourceState::receiving);
  EXPECT_EQ(capture.trouble(), "");
  pass(3s);
  EXPECT_EQ(capture.state(), SourceState::silent);
  EXPECT_THAT(capture.trouble(), HasSubstr("null-modem"));
  pass(1s, "1.00, 5.00\n");
  pass(3s, "\xF8\x80\xF8\x78\n");
  EXPECT_EQ(capture.state(), SourceState::noise);
  EXPECT_THAT(capture.trouble(), HasSubstr("38400"));
  EXPECT_THAT(journal_text(), testing::ContainsRegex("gap silence\n.*gap noise\n"));
}

TEST_F(Capturing, FusesAndTimesTheBreathsOfAVentilatorThatSendsEachAtItsEnd) {
  std::vector<Instant> starts;
  for (const int samples : {150, 150, 150, 150, 55, 400, 150, 55, 200, 150}) {
    starts.push_back(now.wall);
    for (int tick = 0; tick < samples / 5; ++tick) {
      pass(100ms);
      capture.note_time(now);
    }
    std::string breath = "BS, S:" + std::to_string(starts.size()) + ",\n";
    for (int i = 0; i < samples; ++i) {
      breath += i < 50 ? "30.00, 20.00\n" : "-15.00, 5.00\n";
    }
    waveform.listener.received(breath + "BE\n");
  }
  pass(20s);
  EXPECT_EQ(capture.state(), SourceState::silent);

  std::vector<Breath> breaths;
  Engine engine({}, [&](const Breath& breath, const Frame&) { breaths.push_back(breath); });
  adapters::Pb840Decoder([&](const WaveformEvent& event) { engine.push(event); }).feed(journal_text());
  ASSERT_EQ(breaths.size(), starts.size());
  EXPECT_EQ(std::ranges::count(breaths, DoubleTrigger::first, &Breath::dta), 2);
  // It takes two breaths to see the cadence.
  for (std::size_t i = 2; i < starts.size(); ++i) {
    EXPECT_NEAR(to_seconds(breaths[i].start->time - starts[i]), 0, 0.01) << i;
  }
}

TEST_F(Capturing, OpensALinkAgainThatHasDiedWithoutAWord) {
  pass(60s);
  EXPECT_EQ(waveform.openings, 1);
  pass(3s);
  EXPECT_EQ(waveform.openings, 2);
}

TEST_F(Capturing, BacksOffFromADeadPort) {
  for (int tick = 0, failed = 0; tick < 600; ++tick) {
    if (std::exchange(failed, waveform.openings) != waveform.openings) {
      waveform.listener.closed("unplugged");
    }
    pass(100ms);
  }
  EXPECT_EQ(capture.trouble(), "unplugged");
  EXPECT_THAT(waveform.openings, testing::AllOf(testing::Ge(20), testing::Le(32)));
}

TEST_F(Capturing, PollsForSettingsAndSaysWhenNoneCome) {
  settings.listener.opened();
  pass(12s, "1.00, 5.00\n");
  EXPECT_EQ(settings.written, "SNDF\rSNDF\r");
  EXPECT_THAT(capture.trouble(), HasSubstr("settings port: no reply"));
}

}  // namespace
}  // namespace ventgate::gateway
