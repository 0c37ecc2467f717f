#include "ventgate/gateway/ehr/mllp/ack_reader.hpp"

#include <gmock/gmock.h>

namespace ventgate::gateway {
namespace {

using testing::HasSubstr;
using testing::Not;
using Kind = Outcome::Kind;

std::string ack(const std::string& code, const std::string& id, const std::string& more = "") {
  return "MSH|^~\\&|EHR||VENTGATE||20300105101500||ACK|9|P|2.6\rMSA|" + code + "|" + id + "\r" + more;
}

class Acknowledgements : public testing::Test {
 protected:
  Acknowledgements() { watch.expect("B"); }
  std::optional<Outcome> answer(const std::string& reply) { return watch.feed(mapping::frame_mllp(reply)); }

  AckReader watch;
};

TEST_F(Acknowledgements, ALateOneIsNotCreditedToTheNextMessage) {
  EXPECT_FALSE(answer(ack("AA", "A")));
  const Outcome outcome = watch.give_up("no answer");
  EXPECT_EQ(outcome.kind, Kind::retry);
  EXPECT_EQ(outcome.reason, "no answer; it sent an acknowledgement of another message");
}

TEST_F(Acknowledgements, AreFoundAtEverySplitAndBehindAnother) {
  const std::string bytes = mapping::frame_mllp(ack("AE", "A")) + mapping::frame_mllp(ack("CA", "B"));
  for (std::size_t cut = 0; cut < bytes.size(); ++cut) {
    AckReader fresh;
    fresh.expect("B");
    ASSERT_FALSE(fresh.feed(bytes.substr(0, cut))) << cut;
    ASSERT_EQ(fresh.feed(bytes.substr(cut)).value().kind, Kind::confirmed) << cut;
  }
}

TEST_F(Acknowledgements, OneWithNoStartByteIsNamedAndConfirmsNothing) {
  EXPECT_FALSE(watch.feed(ack("AA", "B")));
  const Outcome outcome = watch.give_up("no answer");
  EXPECT_THAT(outcome.reason, HasSubstr("without its MLLP start byte"));
  EXPECT_EQ(outcome.reply, ack("AA", "B"));
}

TEST_F(Acknowledgements, EachCodeHasItsOutcome) {
  for (const auto& [code, kind] : {std::pair{"AA", Kind::confirmed},
                                   {"CA", Kind::confirmed},
                                   {"AE", Kind::rejected},
                                   {"CE", Kind::rejected},
                                   {"AR", Kind::retry_bed},
                                   {"CR", Kind::retry_bed}}) {
    EXPECT_EQ(answer(ack(code, "B")).value().kind, kind) << code;
  }
  EXPECT_FALSE(answer(ack("AE", "B")).value().partly_stored);
  EXPECT_TRUE(answer(ack("AE", "B", "ERR|||205^Duplicate^HL70357|E\r")).value().partly_stored);
}

TEST_F(Acknowledgements, TheirFreeTextStaysOutOfTheReason) {
  const Outcome outcome = answer(ack("AE", "B", "ERR|||204^^HL70357|E||||Sample is unknown\r")).value();
  EXPECT_THAT(outcome.reason, HasSubstr("AE, error 204"));
  EXPECT_THAT(outcome.reason, Not(HasSubstr("Sample")));
  EXPECT_THAT(outcome.reply, HasSubstr("Sample"));
}

}  // namespace
}  // namespace ventgate::gateway
