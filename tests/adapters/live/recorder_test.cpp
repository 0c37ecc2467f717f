#include "ventgate/adapters/live/recorder.hpp"

#include <gmock/gmock.h>

#include "ventgate/adapters/pb840/decoder.hpp"
#include "ventgate/adapters/simulator/simulator.hpp"
#include "ventgate/support/files.hpp"
#include "ventgate/support/waveforms.hpp"

namespace ventgate::adapters {
namespace {

using namespace std::chrono_literals;
using support::SquareBreath;

// A recorder whose journal is decoded as it is written.
struct RecordedWire {
  RecordedWire() { decoder.feed(journal_header()); }

  void receive(std::string_view bytes, Duration after = 3s) {
    now = {now.wall + after, now.steady + after};
    recorder.receive(bytes, now);
  }

  Now now{support::at("2030-01-05T10:14:00Z")};
  support::EngineRun run;
  std::vector<DeviceReport> reports;
  std::string journal;
  Pb840Decoder decoder{[this](const WaveformEvent& event) {
    if (const auto* report = std::get_if<DeviceReport>(&event)) {
      reports.push_back(*report);
    }
    run.push(event);
  }};
  Recorder recorder{now.wall - 1s, [this](std::optional<Instant>, std::string_view lines) {
                      journal += lines;
                      decoder.feed(lines);
                    }};
};

using RecordedRealData = support::SharedDataTest;

TEST_F(RecordedRealData, GivesTheBreathsOfTheRecordingItself) {
  for (const auto& file : std::filesystem::directory_iterator(shared_path("data/pb840/messy"))) {
    const std::string bytes = support::read_file(file.path()).substr(0, 60'000) + "\n";
    support::EngineRun direct;
    Pb840Decoder decoder(direct.sink());
    decoder.feed(bytes);
    decoder.finish();
    RecordedWire wire;
    for (std::size_t offset = 0; offset < bytes.size(); offset += 61) {
      wire.receive(bytes.substr(offset, 61), 90ms);
    }
    wire.decoder.finish();
    ASSERT_EQ(wire.run.classes(), direct.classes()) << file;
    for (std::size_t i = 0; i < direct.breaths().size(); ++i) {
      EXPECT_EQ(wire.run.breaths()[i].measured, direct.breaths()[i].measured) << file;
    }
  }
}

TEST(RecordedTimes, AreTheHostsWhateverTheWireSays) {
  RecordedWire wire;
  wire.receive("2158-10-19T09:37:53Z\n# ventgate untimed\n# ventgate journal 9\n" + SquareBreath{}.wire(1));
  EXPECT_EQ(wire.run.breaths().at(0).start, (Timestamp{support::at("2030-01-05T10:14:00Z"), true}));
}

TEST(RecordedGaps, CutTheOpenBreathAndItsHalfLine) {
  RecordedWire wire;
  wire.receive(support::unexhaled.wire(1) + "BS, S:2,\n30.00, 20.00\n30.00, 2");
  wire.recorder.note_gap("hang-up");
  wire.receive(SquareBreath{}.wire(3), 1min);
  EXPECT_EQ(wire.run.classes(), "incomplete incomplete -");
  EXPECT_THAT(wire.journal,
              testing::HasSubstr("30.00, 20.00\n# ventgate gap hang-up\n2030-01-05T10:15:00.000000Z\nBS"));
}

TEST(RecordedNoise, DoesNotFillTheDisk) {
  RecordedWire wire;
  for (int i = 0; i < 10'000; ++i) {
    wire.receive("\xF0\x8E~\n", 1ms);
  }
  EXPECT_LT(wire.journal.size(), 5000);
}

TEST(RecordedMarks, OfTestDataLastUntilAnotherDeviceMayBeThere) {
  RecordedWire wire;
  wire.receive("# ventgate simulated\n" + SquareBreath{}.wire(1) + SquareBreath{}.wire(2));
  wire.recorder.forget_device();
  wire.receive(SquareBreath{}.wire(3));
  EXPECT_TRUE(wire.run.breaths().at(1).simulated);
  EXPECT_FALSE(wire.run.breaths().at(2).simulated);
}

TEST(RecordedReports, ComeBackFromTheJournalWithoutHarmToTheBreath) {
  RecordedWire wire;
  const std::string breath = SquareBreath{}.wire(1);
  wire.receive(breath.substr(0, 100));
  wire.recorder.note_report(Simulator({}).answer(SettingsCommand::sndf), wire.now);
  wire.receive(breath.substr(100));
  EXPECT_EQ(wire.run.classes(), "-");
  ASSERT_EQ(wire.reports.size(), 1);
  EXPECT_TRUE(wire.reports[0].simulated);
  const auto volume = std::ranges::find(wire.reports[0].readings, "set_tidal_volume_ml", &Reading::quantity);
  EXPECT_EQ(std::get<double>(volume->value), 450);
}

}  // namespace
}  // namespace ventgate::adapters
