#include <gmock/gmock.h>

#include "support/group/test_group.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;
using testing::ContainsRegex;
using testing::HasSubstr;

// The collector "first" has given A's first 20 s in bed 1. The volumes of "second" are much larger.
class WaveformConsumers : public testing::Test {
 protected:
  void SetUp() override {
    adapters::SimulatorSettings& larger = std::get<SimulatedRun>(second.replay().recording).simulator;
    larger.tidal_volume_ml = 800;
    larger.events = false;
    east.start();
    first.start();
    ASSERT_TRUE(group.run_until([&] { return east.tell(movement("A01", "A", 1, -1)); }));
    ASSERT_TRUE(group.run_until([&] { return group.receiver.charted(1) == "A 0-20"; }));
  }

  // A letter for each window, which tells whose waveform it came from.
  [[nodiscard]] std::string sources() const {
    std::string letters;
    for (const ChartEntry& entry : group.receiver.entries()) {
      letters += entry.median_tvi_ml > 700 ? 's' : 'f';
    }
    return letters;
  }

  static void name_collector(TestHub& hub, const std::string& name) {
    std::get<CollectedSettings>(hub.config.beds.front().source).collector = name;
  }

  TestGroup group;
  TestHub& east = group.add_hub("east");
  TestCollector& first = group.add_collector("first", 1, 28);
  TestCollector& second = group.add_collector("second", 1, 58);
};

TEST_F(WaveformConsumers, ReportASecondCollectorAndChartItOnlyOnceItIsNamed) {
  second.start();
  group.run_for(70s);
  EXPECT_THAT(east.attention(),
              ContainsRegex("two collectors claim this bed: first/.* is charted, and second/.* is not"));
  EXPECT_EQ(sources(), "fff");
  name_collector(east, "second");
  east.reload();
  group.run_for(30s);
  EXPECT_EQ(sources(), "fffsss");
  EXPECT_THAT(group.log.text(), HasSubstr("two collectors claim this bed: second"));
}

TEST_F(WaveformConsumers, TakeACopyOfTheStateFolderForAnotherCollector) {
  std::filesystem::copy(first.config.state_dir, second.config.state_dir, std::filesystem::copy_options::recursive);
  second.start();
  group.run_for(70s);
  EXPECT_THAT(east.attention(), HasSubstr("two collectors claim this bed"));
  EXPECT_EQ(sources(), "fff");
}

TEST_F(WaveformConsumers, RefuseAnExactCopyOfARunningCollector) {
  // A collector whose recording has ended may be followed at once, so this one is kept replaying.
  first.replay().speed = 0.01;
  first.start();
  group.run_for(10s);
  // Both see their journal under one path, as two copies of a memory card would, and neither sees the other's lock.
  second.config = first.config;
  second.config.nats.name = "copy";
  std::filesystem::remove(first.config.state_dir / "lock");
  second.start();
  group.run_for(15s);
  EXPECT_THAT(east.attention(), HasSubstr("two copies of collector first/"));
}

TEST_F(WaveformConsumers, TakeARestartForTheSameCollector) {
  first.start();
  group.run_for(30s);
  EXPECT_EQ(sources(), "fff");
  EXPECT_THAT(group.log.text(), testing::Not(HasSubstr("two co")));
}

TEST_F(WaveformConsumers, LetANewHubTellWhoseDataCountedBeforeACollectorWasReplaced) {
  east.stop();
  group.receiver.reachable = false;
  east.start();
  ASSERT_TRUE(group.run_until([&] { return first.drained(); }));
  name_collector(east, "second");
  east.reload();
  second.start();
  ASSERT_TRUE(group.run_until([&] { return second.drained(); }));
  east.kill_with_disk();
  group.receiver.reachable = true;
  TestHub& west = group.add_hub("west");
  name_collector(west, "second");
  west.start();
  ASSERT_TRUE(group.run_until([&] { return west.may_send(1); }));
  ASSERT_TRUE(west.tell(movement("A03", "A", 1, 0)) && west.tell(movement("A01", "B", 1, 0)));
  ASSERT_TRUE(group.run_until([&] { return group.receiver.charted(1) == "B 0-60"; }));
  EXPECT_EQ(sources(), "fffsss");
}

TEST_F(WaveformConsumers, ReportACollectorThatFallsSilentAndOneWhoseBedIsUnknown) {
  first.kill();
  group.add_collector("lost", 3, 58).start();
  group.run_for(20s);
  EXPECT_THAT(east.attention(), ContainsRegex("bed 1: collector first/.* has not been heard since"));
  EXPECT_THAT(east.attention(), ContainsRegex("hub east: collector lost/.* has bed 3, which is no"));
}

}  // namespace
}  // namespace ventgate::gateway
