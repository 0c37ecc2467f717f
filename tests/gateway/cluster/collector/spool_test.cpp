#include "ventgate/gateway/cluster/collector/spool/spool.hpp"

#include <fstream>

#include <gmock/gmock.h>

#include "ventgate/gateway/capture/journal/journal.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

class Shelves : public testing::Test {
 protected:
  void boot(const std::string& id, ClockEpoch epoch = {}) {
    spool.emplace(folder.path(), id);
    spool->open_epoch(std::move(epoch));
  }

  void record(const std::string& text, int hour = 0) {
    std::ofstream(spool->open_folder() / journal_file_name(Instant{hour * 1h}), std::ios::app) << text;
  }

  void compare_clocks(Duration offset, Duration uncertainty = 1ms) {
    const ClockReading reading{offset, uncertainty, time += 10min};
    spool->judge(reading, before, 5s, published);
    before = reading;
  }

  std::string publish() {
    std::string text;
    while (const auto chunk = spool->read_after(published, true)) {
      text += chunk->text;
      published = chunk->end();
    }
    return text;
  }

  support::ScratchFolder folder;
  std::optional<Spool> spool;
  std::optional<Position> published;
  std::optional<ClockReading> before;
  Duration time{};
};

TEST(ClockReadings, TakeTheWayThereAndBackAsEqual) {
  const ClockReading reading = read_clock(10s, {Instant{104s}, Instant{105s}}, 13s, 100s);
  EXPECT_EQ(reading.offset, 7s);
  EXPECT_EQ(reading.uncertainty, 1s);
  EXPECT_EQ(reading.is_within(5s), false);
  EXPECT_EQ(reading.is_within(7s), std::nullopt);
  EXPECT_EQ(reading.is_within(8s), true);
}

TEST_F(Shelves, PublishWholeLinesAndOnlyOnceTheClockIsKnownToBeGood) {
  boot("1");
  record("BS 1\nBS");
  compare_clocks(0s, 1min);
  EXPECT_EQ(publish(), "");
  compare_clocks(1s);
  EXPECT_EQ(publish(), "BS 1\n");
  boot("1");
  record("BS 2\n");
  compare_clocks(1s);
  EXPECT_EQ(publish(), "BSBS 2\n");
}

TEST_F(Shelves, WithholdWhatWasRecordedBeforeTheClockWasSetRight) {
  boot("1", {.base = -1h});
  record("BS 1\n");
  spool->open_epoch({});
  record("BS 2\n");
  compare_clocks(0s);
  EXPECT_EQ(publish(), "BS 2\n");
  EXPECT_THAT(spool->withheld_notice(), testing::HasSubstr("-3600.0 s out"));
  spool->trim(published, {.keep_bytes = 1}, {});
  EXPECT_NE(spool->withheld_notice(), "");
}

TEST_F(Shelves, TrustAnEarlierBootOnlyIfItsKernelKeptTime) {
  boot("1");
  record("BS 1\n");
  boot("2", {.synchronised = true});
  record("BS 2\n");
  boot("3");
  compare_clocks(0s);
  EXPECT_EQ(publish(), "BS 2\n");
  EXPECT_THAT(spool->withheld_notice(), testing::HasSubstr("never checked"));
}

TEST_F(Shelves, ReleaseAllWhenItWasTheHubsClockThatWasOut) {
  boot("1");
  record("BS 1\n");
  compare_clocks(1h);
  EXPECT_EQ(publish(), "");
  compare_clocks(0s);
  EXPECT_EQ(publish(), "BS 1\n");
}

TEST_F(Shelves, ReleaseAllThoughTheCollectorRestartedMeanwhile) {
  boot("1");
  record("BS 1\n");
  compare_clocks(1h);
  boot("1");
  compare_clocks(0s);
  EXPECT_EQ(publish(), "BS 1\n");
}

TEST_F(Shelves, WithholdWhatAClockRecordedWhileItWasSlewedBack) {
  boot("1");
  record("BS 1\n");
  compare_clocks(20s);
  compare_clocks(0s);
  EXPECT_EQ(publish(), "");
  EXPECT_THAT(spool->withheld_notice(), testing::HasSubstr("+20.0 s out"));
}

TEST_F(Shelves, DropNothingThatNoHubHas) {
  boot("1");
  for (int hour = 0; hour < 3; ++hour) {
    record("BS " + std::to_string(hour) + "\n", hour);
  }
  compare_clocks(0s);
  EXPECT_EQ(spool->file_at(Instant{90min})->file, Instant{1h});
  EXPECT_FALSE(spool->trim(std::nullopt, {.keep_bytes = 1}, {}));
  const Position second = spool->read_after(spool->read_after(std::nullopt, true)->end(), true)->end();
  EXPECT_FALSE(spool->trim(second, {.keep_bytes = 1}, {}));
  EXPECT_EQ(publish(), "BS 1\nBS 2\n");
}

TEST_F(Shelves, KeepTheirIdentityButGiveItToNoCopy) {
  boot("1");
  const support::ScratchFolder elsewhere;
  std::filesystem::copy(folder.path(), elsewhere.path(), std::filesystem::copy_options::recursive);
  EXPECT_EQ(Spool(folder.path(), "2").id(), spool->id());
  EXPECT_NE(Spool(elsewhere.path(), "1").id(), spool->id());
}

}  // namespace
}  // namespace ventgate::gateway
