#include <gmock/gmock.h>

#include "support/group/test_group.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

// The hub holds bed 1, with A in it. The collector is not started.
class Uplinks : public testing::Test {
 protected:
  static constexpr const char* stream = "ventgate_main_waveforms";

  void SetUp() override {
    hub.start();
    ASSERT_TRUE(group.run_until([&] { return hub.may_send(1); }));
    ASSERT_TRUE(hub.tell(messages.front()));
  }

  void expect_all_charted() {
    EXPECT_TRUE(group.run_until([&] { return collector.drained() && group.receiver.charted(1) == "A 0-60"; }));
    EXPECT_EQ(group.receiver.entries(), chart_on_one_machine(group.collectors, messages));
  }

  const std::vector<support::Adt> messages{movement("A01", "A", 1, -1)};
  TestGroup group;
  TestHub& hub = group.add_hub("east");
  TestCollector& collector = group.add_collector("pi", 1, 58);
};

TEST_F(Uplinks, KeepTheWaveformWhileTheNetworkIsDown) {
  collector.network = Network::cut;
  collector.start();
  group.run_for(70s);
  EXPECT_FALSE(collector.drained());
  EXPECT_EQ(group.receiver.sendings, 0);
  collector.network = Network::works;
  expect_all_charted();
}

TEST_F(Uplinks, RepeatAChunkWhoseConfirmationIsLost) {
  collector.start();
  group.run_for(15s);
  collector.network = Network::deaf;
  group.run_for(20s);
  collector.network = Network::works;
  expect_all_charted();
}

TEST_F(Uplinks, WaitWhileTheStreamIsFullAndSayWhy) {
  group.nats.set_has_room(stream, false);
  collector.start();
  group.run_for(20s);
  EXPECT_THAT(hub.attention(), HasSubstr("maximum bytes exceeded; the waveform waits"));
  group.nats.set_has_room(stream, true);
  expect_all_charted();
}

TEST_F(Uplinks, PublishAgainWhatNatsConfirmedButNoHubGot) {
  collector.start();
  group.run_for(15s);
  hub.kill();
  group.run_for(20s);
  group.nats.lose_disk();
  hub.start();
  expect_all_charted();
  EXPECT_THAT(group.log.text(), HasSubstr("a hub lacks some of what was published"));
}

TEST_F(Uplinks, GiveANewHubWhatWasPublishedBeforeARestartThoughNothingMoreComes) {
  collector.start();
  expect_all_charted();
  collector.start();
  group.run_for(15s);
  group.nats.lose_disk();
  group.run_for(15s);
  hub.stop();
  TestHub& west = group.add_hub("west").start();
  ASSERT_TRUE(group.run_until([&] { return west.may_send(1); }));
  ASSERT_TRUE(west.tell(movement("A03", "A", 1, 0)) && west.tell(movement("A01", "B", 1, 0)));
  EXPECT_TRUE(group.run_until([&] { return group.receiver.charted(1) == "B 0-60"; }));
}

TEST_F(Uplinks, PublishNothingWhileTheTwoClocksDisagree) {
  collector.clock_ahead = 1min;
  collector.start();
  group.run_for(30s);
  EXPECT_THAT(hub.attention(), HasSubstr("the collector's clock is 60.0 s ahead of the hub's"));
  EXPECT_EQ(group.receiver.sendings, 0);
  collector.clock_ahead = {};
  expect_all_charted();
}

}  // namespace
}  // namespace ventgate::gateway
