#include <gmock/gmock.h>

#include "support/group/test_group.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

// East holds bed 1, with A in it. West is not started.
class ReplicationLogs : public testing::Test {
 protected:
  static constexpr const char* stream = "ventgate_main_ledger";

  void SetUp() override {
    group.add_collector("pi", 1, 58).start();
    east.start();
    ASSERT_TRUE(group.run_until([&] { return east.may_send(1); }));
    ASSERT_TRUE(east.tell(movement("A01", "A", 1, -1)));
  }

  bool comes_to(const std::string& chart) {
    return group.run_until([&] { return group.receiver.charted(1) == chart; });
  }

  TestGroup group;
  TestHub& east = group.add_hub("east");
  TestHub& west = group.add_hub("west");
};

TEST_F(ReplicationLogs, MustHaveAMessageBeforeItIsSent) {
  group.nats.set_has_room(stream, false);
  ASSERT_TRUE(group.run_until([&] { return east.waiting() == 2; }));
  EXPECT_EQ(group.receiver.sendings, 0);
  EXPECT_THAT(east.attention(), testing::HasSubstr("cannot be written, so messages wait"));
  group.nats.set_has_room(stream, true);
  EXPECT_TRUE(comes_to("A 0-60"));
}

TEST_F(ReplicationLogs, MakeTheSuccessorWithdrawAMessageWhoseAnswerWasNeverRecorded) {
  ASSERT_TRUE(comes_to("A 0-10"));
  east.kill_with_disk();
  group.receiver.reachable = false;
  west.start();
  ASSERT_TRUE(group.run_until([&] { return west.tell(movement("A03", "A", 1, 0)); }));
  ASSERT_TRUE(group.run_until([&] { return west.may_send(1); }));
  group.receiver.reachable = true;
  EXPECT_TRUE(comes_to(""));
}

TEST_F(ReplicationLogs, GiveANewHubTheWaitingMessagesThoughTheirBatchesHaveExpired) {
  ASSERT_TRUE(comes_to("A 0-10"));
  group.receiver.reachable = false;
  ASSERT_TRUE(group.run_until([&] { return east.waiting() == 2; }));
  group.run_for(1s);
  group.nats.expire(stream);
  ASSERT_TRUE(group.run_until([&] { return east.waiting() == 3; }));
  group.run_for(2s);
  east.kill_with_disk();
  west.start();
  group.receiver.reachable = true;
  EXPECT_TRUE(comes_to("A 0-60"));
  EXPECT_EQ(group.receiver.sendings, 6);
}

TEST_F(ReplicationLogs, AreWrittenAnewWhenNatsLosesItsDiskSoThatANewHubCanWithdrawWhatCameBefore) {
  ASSERT_TRUE(comes_to("A 0-20"));
  group.run_for(1s);
  group.nats.lose_disk();
  ASSERT_TRUE(comes_to("A 0-40"));
  EXPECT_THAT(group.log.text(), testing::HasSubstr("NATS has lost some of the ledger"));
  east.kill_with_disk();
  west.start();
  ASSERT_TRUE(group.run_until([&] { return west.may_send(1); }));
  ASSERT_TRUE(west.tell(movement("A03", "A", 1, 0)) && west.tell(movement("A01", "B", 1, 0)));
  EXPECT_TRUE(comes_to("B 0-60"));
}

TEST_F(ReplicationLogs, SetAsideAnEntryThatCannotBeReadAndGoOn) {
  const Network works = Network::works;
  MemoryBus(group.nats, works, east.clock()).publish({"ventgate.main.ledger.1", "{\"format\": 1}\n{"});
  EXPECT_TRUE(comes_to("A 0-60"));
  EXPECT_THAT(east.attention(), testing::HasSubstr("1 message on ventgate.main.ledger.1 set aside"));
}

}  // namespace
}  // namespace ventgate::gateway
