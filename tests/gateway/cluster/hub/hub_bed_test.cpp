#include <gmock/gmock.h>

#include "support/group/test_group.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

class HubBeds : public testing::Test {
 protected:
  static TestHub& occupy(TestHub& hub, const std::string& patient) {
    hub.config.beds.front().placement.patient = {.identifier = {patient, "GENERAL"}};
    return hub;
  }

  bool comes_to(const std::string& chart) {
    return group.run_until([&] { return group.receiver.charted(1) == chart; });
  }

  TestGroup group;
  TestHub& east = group.add_hub("east");
  TestHub& west = group.add_hub("west");
  TestCollector& collector = group.add_collector("pi", 1, 58);
};

TEST_F(HubBeds, GiveTheConfiguredPatientTheWholeOfARecording) {
  collector.start();
  group.run_for(25s);
  occupy(east, "A").start();
  EXPECT_TRUE(comes_to("A 0-60"));
}

TEST_F(HubBeds, HoldTheDataWhileANewHubNamesAnotherPatientUntilItIsReloaded) {
  occupy(east, "A").start();
  collector.start();
  ASSERT_TRUE(comes_to("A 0-10"));
  east.stop();
  occupy(west, "B").start();
  group.run_for(20s);
  EXPECT_THAT(west.attention(), HasSubstr("bed 1: this hub's configuration of the bed is not in force"));
  EXPECT_THAT(group.receiver.charted(1), testing::MatchesRegex("A 0-1."));
  const int reloaded = second_of(group.nats.now().wall);
  west.reload();
  group.run_for(40s);
  EXPECT_THAT(west.attention(), testing::Not(HasSubstr("not in force")));
  EXPECT_THAT(group.receiver.charted(1), testing::MatchesRegex("A 0-1., B " + std::to_string(reloaded) + "-60"));
}

TEST_F(HubBeds, StillSendAndWithdrawOnceTheyAreRemovedFromTheConfiguration) {
  group.receiver.reachable = false;
  east.start();
  collector.start();
  ASSERT_TRUE(group.run_until([&] { return east.tell(movement("A01", "A", 1, -1)); }));
  ASSERT_TRUE(group.run_until([&] { return east.waiting() == 3; }));
  east.stop();
  east.config.beds.erase(east.config.beds.begin());
  group.receiver.reachable = true;
  east.start();
  ASSERT_TRUE(comes_to("A 0-30"));
  ASSERT_TRUE(east.tell(movement("A03", "A", 1, 10)));
  EXPECT_TRUE(comes_to("A 0-10"));
}

TEST_F(HubBeds, HoldTheDataUntilARefusedAdmissionComesAgain) {
  east.start();
  east.network = Network::cut;
  EXPECT_FALSE(east.tell(movement("A01", "A", 1, -1)));
  east.network = Network::works;
  collector.start();
  group.run_for(30s);
  EXPECT_EQ(group.receiver.sendings, 0);
  EXPECT_THAT(east.attention(), HasSubstr("is held: no patient"));
  ASSERT_TRUE(east.tell(movement("A01", "A", 1, -1)));
  EXPECT_TRUE(comes_to("A 0-60"));
}

}  // namespace
}  // namespace ventgate::gateway
