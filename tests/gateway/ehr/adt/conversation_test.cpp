#include "ventgate/gateway/ehr/adt/conversation.hpp"

#include <gmock/gmock.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/ehr/adt/allow_list.hpp"
#include "ventgate/support/adt.hpp"

namespace ventgate::gateway {
namespace {

using mapping::frame_mllp;
using support::Adt;

class Conversation : public testing::Test {
 protected:
  // Such as "AA 1, AE 2 101".
  std::string answers(std::string_view bytes) {
    std::string all;
    for (const auto& frame : mapping::MllpReader(4096).feed(conversation.receive(bytes).replies)) {
      const mapping::Ack ack = mapping::parse_ack(frame.bytes).value();
      all += (all.empty() ? "" : ", ") + ack.code + " " + ack.control_id;
      all += ack.error_codes.empty() ? "" : " " + std::to_string(ack.error_codes.front());
    }
    return all;
  }

  void record(std::span<const mapping::PatientEvent> events) {
    if (disk_full) {
      throw Error(ErrorKind::storage, "the disk is full");
    }
    if (nats_down) {
      throw Error(ErrorKind::network, "NATS does not answer");
    }
    stored += events.size();
  }

  AdtSettings settings{.max_message_kb = 1};
  mapping::Site site;
  std::size_t stored = 0;
  bool disk_full = false;
  bool nats_down = false;
  AdtConversation conversation{settings, site, [this](auto events) { record(events); }, [] { return Now{}; }, "a test"};
};

TEST_F(Conversation, AnswersInTheModeThatIsAskedFor) {
  EXPECT_EQ(answers(frame_mllp(Adt{}.text())), "AA 1");
  EXPECT_EQ(answers(frame_mllp(Adt{.header_end = "|||AL|NE"}.text())), "CA 1");
  EXPECT_EQ(answers(frame_mllp(Adt{.header_end = "|||NE|AL"}.text())), "AA 1");
  EXPECT_EQ(answers(frame_mllp(Adt{.header_end = "|||ER|NE"}.text())), "");
  EXPECT_EQ(answers(frame_mllp(Adt{.patient = "", .header_end = "|||ER|NE"}.text())), "CE 1 101");
  EXPECT_EQ(stored, 4);
}

TEST_F(Conversation, GivesTheSameAnswersAtEverySplit) {
  const std::string bytes = frame_mllp(Adt{}.text()) + frame_mllp(Adt{.event = "A99", .id = "2"}.text());
  for (std::size_t cut = 0; cut <= bytes.size(); ++cut) {
    const std::string first = answers(bytes.substr(0, cut));
    const std::string second = answers(bytes.substr(cut));
    EXPECT_EQ(first + (first.empty() || second.empty() ? "" : ", ") += second, "AA 1, AR 2 201");
  }
}

TEST_F(Conversation, AcknowledgesNothingThatWasNotStored) {
  disk_full = true;
  EXPECT_EQ(answers(frame_mllp(Adt{}.text())), "AR 1 207");
  EXPECT_EQ(answers(frame_mllp(Adt{.header_end = "|||AL|NE"}.text())), "CR 1 207");
  disk_full = false;
  EXPECT_EQ(answers(frame_mllp(Adt{}.text())), "AA 1");
}

TEST_F(Conversation, BlamesTheStoreOnlyForAStorageError) {
  const auto log_of_a_failure = [&](bool& failing) {
    testing::internal::CaptureStderr();
    failing = true;
    EXPECT_EQ(answers(frame_mllp(Adt{}.text())), "AR 1 207");
    failing = false;
    EXPECT_EQ(answers(frame_mllp(Adt{}.text())), "AA 1");
    return testing::internal::GetCapturedStderr();
  };
  EXPECT_THAT(log_of_a_failure(disk_full), testing::ContainsRegex("full; .* until they can be stored.*stored again"));
  const std::string logged = log_of_a_failure(nats_down);
  EXPECT_THAT(logged, testing::ContainsRegex("NATS does not answer; messages are refused.*accepted again"));
  EXPECT_THAT(logged, testing::Not(testing::HasSubstr("stored")));
}

TEST_F(Conversation, RejectsBadFramesAndGoesOn) {
  const std::string next = frame_mllp(Adt{.id = "2"}.text());
  EXPECT_EQ(answers(frame_mllp(Adt{.more = "NTE|" + std::string(5000, 'x')}.text()) + next), "AE 1 102, AA 2");
  EXPECT_EQ(answers(frame_mllp("hello") + next), "AE  100, AA 2");
  EXPECT_EQ(answers("\x0B" + Adt{}.text() + next), "AE 1 100, AA 2");
  EXPECT_EQ(answers(Adt{}.text() + "\x1C\r"), "AE 1 100");
  EXPECT_EQ(answers("  " + next), "AA 2");
  EXPECT_EQ(stored, 4);
}

TEST(AllowList, MatchesAddressesAndNetworks) {
  const std::vector<std::string> networks{"192.0.2.128/25", "198.51.100.7", "2001:db8::/32"};
  for (const char* address : {"192.0.2.128", "192.0.2.255", "::ffff:198.51.100.7", "2001:db8::1"}) {
    EXPECT_TRUE(is_allowed(address, networks)) << address;
  }
  for (const char* address : {"192.0.2.127", "198.51.100.70", "2001:db9::1", "::1", ""}) {
    EXPECT_FALSE(is_allowed(address, networks)) << address;
  }
  for (const char* wrong :
       {"", "1", "engine.example", "192.0.2", "192.0.2.0/", "192.0.2.0/33", "::/129", "192.0.2.0/-1"}) {
    EXPECT_FALSE(is_network(wrong)) << wrong;
  }
}

}  // namespace
}  // namespace ventgate::gateway
