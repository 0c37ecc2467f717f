#include <random>

#include <gmock/gmock.h>

#include "support/group/test_group.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

// East holds both beds, and has charted A's first half minute in bed 1. West is not started.
class Failover : public testing::Test {
 protected:
  void SetUp() override {
    group.add_collector("pi", 1, 58).start();
    east.start();
    ASSERT_TRUE(group.run_until([&] { return east.tell(movement("A01", "A", 1, -1)); }));
    ASSERT_TRUE(group.run_until([&] { return group.receiver.charted(1) == "A 0-30"; }));
    group.run_for(1s);
  }

  bool comes_to(const std::string& chart) {
    return group.run_until([&] { return group.receiver.charted(1) == chart; });
  }

  TestGroup group;
  TestHub& east = group.add_hub("east");
  TestHub& west = group.add_hub("west");
};

TEST_F(Failover, TakesALeaseAndALittleMoreAfterADeath) {
  east.kill();
  west.start();
  group.run_for(10s);
  EXPECT_FALSE(west.may_send(1));
  group.run_for(4s);
  EXPECT_TRUE(west.may_send(1));
  EXPECT_THAT(west.attention(), HasSubstr("hub east: it stopped answering at "));
  EXPECT_TRUE(comes_to("A 0-60"));
  EXPECT_EQ(group.receiver.sendings, 6);
}

TEST_F(Failover, WaitsForNoLeaseAfterAStopInGoodOrder) {
  east.stop();
  west.start();
  group.run_for(4s);
  EXPECT_TRUE(west.may_send(1));
  EXPECT_THAT(west.attention(), testing::Not(HasSubstr("hub east")));
  EXPECT_TRUE(comes_to("A 0-60"));
  EXPECT_EQ(group.receiver.sendings, 6);
}

TEST_F(Failover, LetsTheSuccessorWithdrawWhatTheDeadHubSent) {
  east.kill_with_disk();
  west.start();
  ASSERT_TRUE(group.run_until([&] { return west.may_send(1); }));
  const std::vector messages{movement("A01", "A", 1, -1), movement("A02", "A", 2, 10), movement("A01", "B", 1, 20)};
  ASSERT_TRUE(west.tell(messages[1]) && west.tell(messages[2]));
  EXPECT_TRUE(comes_to("A 0-10, B 20-60"));
  EXPECT_EQ(group.receiver.entries(), chart_on_one_machine(group.collectors, messages));
  EXPECT_GE(group.receiver.withdrawals, 2);
}

TEST_F(Failover, LeavesAHubThatHasLostItsLeaseSendingNothing) {
  MemoryReceiver easts_way;
  east.stop();
  easts_way.reachable = false;
  east.receiver = &easts_way;
  east.start();
  ASSERT_TRUE(group.run_until([&] { return east.waiting() == 2; }));
  east.network = Network::cut;
  west.start();
  ASSERT_TRUE(comes_to("A 0-60"));
  easts_way.reachable = true;
  group.run_for(5s);
  EXPECT_THAT(east.attention(), HasSubstr("no connection to NATS"));
  east.network = Network::works;
  EXPECT_TRUE(group.run_until([&] { return east.waiting() == 0; }));
  EXPECT_EQ(easts_way.sendings, 0);
  EXPECT_EQ(group.receiver.sendings, 6);
}

TEST_F(Failover, StopsAHubWhoseMachineWasSuspended) {
  ASSERT_TRUE(east.may_send(1));
  // The steady clock stands still meanwhile.
  east.clock_ahead = 10s;
  EXPECT_FALSE(east.may_send(1));
}

TEST_F(Failover, TakesTheBedsOfAHubWhoseStoreFails) {
  Transaction transaction(east.database(), Transaction::Mode::write);
  transaction.run("ALTER TABLE hub_reports RENAME TO damaged");
  transaction.commit();
  group.run_for(2s);
  EXPECT_FALSE(east.may_send(1));
  EXPECT_THAT(group.log.text(), testing::ContainsRegex("store: .*no such table: hub_reports; charting waits"));
  east.paused = true;
  west.start();
  EXPECT_TRUE(comes_to("A 0-60"));
}

TEST_F(Failover, SharesTheBedsOutWhenAHubJoins) {
  west.start();
  EXPECT_TRUE(group.run_until([&] { return west.may_send(1) && east.may_send(2); }));
  EXPECT_TRUE(comes_to("A 0-60"));
  EXPECT_EQ(group.receiver.sendings, 6);
}

// Each seed is one order of faults. In each, the disks of either the hubs or NATS may be lost, but not of both.
class RandomFaults : public testing::TestWithParam<unsigned> {
 protected:
  RandomFaults() {
    for (const int bed : {1, 2}) {
      group.add_collector("pi" + std::to_string(bed), bed, 88).start();
      group.add_hub(bed == 1 ? "east" : "west").start();
    }
  }

  template <class Machines>
  auto& any_of(Machines& machines) {
    return *std::next(machines.begin(), chance() % machines.size());
  }

  void disturb_hub(TestHub& hub) {
    const unsigned fault = chance() % 4;
    if (!hub.is_running()) {
      hub.start();
    } else if (fault == 0) {
      hub.paused = !hub.paused;
    } else if (fault == 1) {
      hub.stop();
    } else if (fault == 2 && !nats_loses_disk) {
      hub.kill_with_disk();
    } else {
      hub.kill();
    }
  }

  void disturb() {
    constexpr std::array networks{Network::works, Network::works, Network::cut, Network::stalled, Network::deaf};
    switch (chance() % 12) {
      case 0:
        group.nats.set_running(false);
        group.run_for(chance() % 15 * 1s);
        if (nats_loses_disk) {
          group.nats.lose_disk();
        }
        return group.nats.set_running(true);
      case 1:
        any_of(group.collectors).start();
        return;
      case 2:
        any_of(group.collectors).network = networks.at(chance() % networks.size());
        return;
      case 3:
      case 4:
        any_of(group.hubs).network = networks.at(chance() % networks.size());
        return;
      case 5:
        group.receiver.reachable = chance() % 2 == 0;
        group.receiver.lose_next_answer = true;
        return;
      case 6:
      case 7:
      case 8:
        return disturb_hub(any_of(group.hubs));
      default:
        return heal();
    }
  }

  void heal() {
    group.receiver.reachable = true;
    for (TestHub& hub : group.hubs) {
      hub.network = Network::works;
      hub.paused = false;
      if (!hub.is_running()) {
        hub.start();
      }
    }
    for (TestCollector& collector : group.collectors) {
      collector.network = Network::works;
    }
  }

  // As an interface engine does, which sends a refused message again.
  void offer_next_message() {
    TestHub& hub = any_of(group.hubs);
    told += told < messages.size() && hub.is_running() && !hub.paused && hub.tell(messages[told]) ? 1 : 0;
  }

  // The last three come late, so what was charted for A and B must be withdrawn.
  const std::vector<support::Adt> messages{movement("A01", "A", 1, -1), movement("A01", "B", 2, -1),
                                           movement("A03", "B", 2, 20), movement("A02", "A", 2, 30),
                                           movement("A01", "C", 1, 40)};
  std::size_t told = 0;
  std::mt19937 chance{GetParam()};
  bool nats_loses_disk = GetParam() % 3 == 0;
  TestGroup group;
};

TEST_P(RandomFaults, LeaveTheChartOfOneUndisturbedMachine) {
  for (int turn = 0; turn < 24; ++turn) {
    if (told < 2 || turn >= 14) {
      offer_next_message();
    }
    group.run_for((1 + chance() % 32) * 250ms);
    disturb();
  }
  heal();
  // An event that NATS had confirmed is lost with its disk if no hub had read it, so the feed is played again.
  told = nats_loses_disk ? 0 : told;
  ASSERT_TRUE(group.run_until([&] {
    offer_next_message();
    return told == messages.size();
  }));
  const std::vector<ChartEntry> calm = chart_on_one_machine(group.collectors, messages);
  ASSERT_EQ(calm.size(), 16);
  EXPECT_TRUE(group.run_until([&] { return group.receiver.entries() == calm; }));
  group.run_for(15s);
  EXPECT_EQ(group.receiver.entries(), calm);
  EXPECT_TRUE(nats_loses_disk || group.receiver.changed_repeats == 0);
  for (const TestHub& hub : group.hubs) {
    EXPECT_EQ(hub.waiting(), 0);
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomFaults, testing::Range(0U, 12U));

}  // namespace
}  // namespace ventgate::gateway
