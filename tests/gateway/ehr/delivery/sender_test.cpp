#include "ventgate/gateway/ehr/delivery/sender.hpp"

#include <gmock/gmock.h>

#include "ventgate/gateway/console/operation/status.hpp"
#include "ventgate/gateway/records/messages/queue.hpp"
#include "ventgate/support/errors.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// The first letter of a message's id is its bed. The receiver confirms what it has no other answer for.
class Delivering : public testing::Test, private Transport {
 protected:
  Delivering() {
    write([](Transaction& transaction) { register_destination(transaction, "engine", mapping::Format::hl7v2); });
  }

  void write(const std::function<void(Transaction&)>& action) {
    Transaction transaction(store.database(), Transaction::Mode::write);
    action(transaction);
    transaction.commit();
  }

  void queue(std::initializer_list<std::string> ids, bool withdrawal = false) {
    write([&](Transaction& transaction) {
      for (const std::string& id : ids) {
        const std::string bed = id.substr(0, 1);
        const Instant start{++windows_ * 1min};
        const StreamId stream = open_stream(transaction, bed, "journal", {}).id;
        enqueue(transaction,
                {.destination = "engine",
                 .bed = bed,
                 .stream = stream,
                 .period = {start, start + 1min},
                 .withdrawal = withdrawal},
                {id, "MSH|^~\\&|A|B|C|D|20300105101500||ORU^R01|" + id + "|P|2.6\rOBR|1\rOBX|1|NM|7||450||||||R\r"},
                now.wall);
      }
    });
  }

  // What is sent once that much time has passed.
  std::vector<std::string> sent_after(Duration wait) {
    now = {now.wall + wait, now.steady + wait};
    while (sender_.step()) {
    }
    return std::exchange(sent_, {});
  }

  DestinationStatus status() { return read_status(store, now.wall).destinations.at(0); }

  support::ScratchFolder folder;
  Store store{folder.path(), Store::Role::gateway};
  Now now{Instant{1000h}, 1h};
  std::map<std::string, Outcome> answers;
  std::optional<Error> failure;  // of the next send

 private:
  Outcome send(const mapping::Message& message) override {
    if (const auto error = std::exchange(failure, std::nullopt)) {
      throw Error(*error);
    }
    sent_.push_back(message.id);
    return answers.contains(message.id) ? answers[message.id] : Outcome{Outcome::Kind::confirmed};
  }
  void cancel() override {}

  int windows_ = 0;
  std::vector<std::string> sent_;
  Sender sender_{"engine", {1s, 8s}, store.database(), *this, [this] { return now; }};
};

TEST_F(Delivering, AMessageLeavesOnlyOnConfirmationAndWaitsDouble) {
  queue({"a1", "b1", "a2"});
  answers["a1"] = {Outcome::Kind::retry, "down"};
  EXPECT_THAT(sent_after(0s), ElementsAre("a1"));
  for (const Duration wait : {1s, 2s, 4s, 8s, 8s}) {
    EXPECT_THAT(sent_after(wait / 2), IsEmpty());
    EXPECT_THAT(sent_after(wait / 2), ElementsAre("a1"));
  }
  EXPECT_EQ(status().counts.waiting, 3);
  answers.clear();
  EXPECT_THAT(sent_after(8s), ElementsAre("a1", "b1", "a2"));
  EXPECT_THAT(sent_after(1h), IsEmpty());
}

TEST_F(Delivering, RetryAfterIsHonouredUnlessAPersonAsksSooner) {
  queue({"a1"});
  answers["a1"] = {.kind = Outcome::Kind::retry, .retry_after = 5min};
  sent_after(0s);
  EXPECT_THAT(sent_after(299s), IsEmpty());
  EXPECT_THAT(sent_after(1s), ElementsAre("a1"));
  write([](Transaction& transaction) { retry_messages(transaction, {}); });
  EXPECT_THAT(sent_after(0s), ElementsAre("a1"));
}

TEST_F(Delivering, ABedThatMustWaitKeepsItsOrderAndHoldsUpNoOther) {
  queue({"a1", "b1", "a2", "b2"});
  answers["a1"] = {Outcome::Kind::retry_bed};
  EXPECT_THAT(sent_after(0s), ElementsAre("a1", "b1", "b2"));
  answers.clear();
  EXPECT_THAT(sent_after(1s), ElementsAre("a1", "a2"));
}

TEST_F(Delivering, AFaultyMessageIsSetAsideWithItsReplyAndBlocksNothing) {
  queue({"a1", "a2"});
  answers["a1"] = {Outcome::Kind::rejected, "AE", "the reply"};
  EXPECT_THAT(sent_after(0s), ElementsAre("a1", "a2"));
  EXPECT_THAT(sent_after(1h), IsEmpty());
  write([](Transaction& transaction) {
    EXPECT_EQ(find_messages(transaction, {}, -1).at(0).reply, "the reply");
    EXPECT_EQ(retry_messages(transaction, {.ids = {"a1"}}), 1);
  });
  EXPECT_THAT(sent_after(0s), ElementsAre("a1"));
}

TEST_F(Delivering, AMessageInAnUnknownStateIsListedButNotSent) {
  queue({"a1"});
  write([](Transaction& transaction) {
    transaction.run("UPDATE messages SET state = 'parked', standing = 'odd'");
    EXPECT_EQ(find_messages(transaction, {.state = StateFilter::all}, -1).at(0).state, MessageState::unknown);
  });
  EXPECT_THAT(sent_after(0s), IsEmpty());
}

TEST_F(Delivering, RebuildingWithdrawsOnlyWhatTheReceiverMayHold) {
  queue({"a1", "b1"});
  answers["a1"] = {Outcome::Kind::rejected};
  answers["b1"] = {.kind = Outcome::Kind::rejected, .partly_stored = true};
  sent_after(0s);
  write([&](Transaction& transaction) {
    EXPECT_EQ(rebuild_messages(transaction, {}, now.wall), 2);
    const auto left = find_messages(transaction, {}, -1);
    ASSERT_EQ(left.size(), 1);
    EXPECT_EQ(left[0].bed + " " + std::string(spelling_of(left[0].correction_status)), "b withdrawal");
    EXPECT_EQ(transaction.integer("SELECT count(*) FROM held"), 2);
  });
}

TEST_F(Delivering, BlamesTheStoreOnlyForAStorageError) {
  const auto log_of_a_failure = [&](ErrorKind kind, const std::string& id) {
    queue({id});
    testing::internal::CaptureStderr();
    failure.emplace(kind, "it failed");
    EXPECT_THAT(sent_after(0s), IsEmpty());
    EXPECT_THAT(sent_after(0s), ElementsAre(id));
    return testing::internal::GetCapturedStderr();
  };
  EXPECT_THAT(log_of_a_failure(ErrorKind::storage, "a1"), HasSubstr("the store works again"));
  EXPECT_THAT(log_of_a_failure(ErrorKind::network, "a2"),
              testing::AllOf(HasSubstr("it failed"), testing::Not(HasSubstr("store"))));
}

TEST_F(Delivering, APausedDestinationKeepsItsMessages) {
  write([](Transaction& transaction) { set_paused(transaction, "engine", true); });
  queue({"a1"});
  EXPECT_THAT(sent_after(1h), IsEmpty());
  write([](Transaction& transaction) { set_paused(transaction, "engine", false); });
  EXPECT_THAT(sent_after(0s), ElementsAre("a1"));
}

TEST_F(Delivering, AWithdrawalIsDiscardedOnlyByItsId) {
  queue({"a1"}, true);
  write([&](Transaction& transaction) {
    EXPECT_EQ(discard_messages(transaction, {}, now.wall), 0);
    EXPECT_EQ(discard_messages(transaction, {.ids = {"a1"}}, now.wall), 1);
  });
}

TEST_F(Delivering, TheCountsAddUpAndPruningTakesNothingUnsent) {
  queue({"a1", "a2", "a3", "a4", "a5"});
  answers["a2"] = {Outcome::Kind::rejected};
  answers["a4"] = {Outcome::Kind::retry, "down"};
  sent_after(0s);
  write([&](Transaction& transaction) {
    discard_messages(transaction, {.ids = {"a5"}}, now.wall + 2h);
    EXPECT_EQ(prune(transaction, "engine", now.wall, 100), 0);
    EXPECT_EQ(prune(transaction, "engine", now.wall + 1h, 100), 2);
    EXPECT_THAT(support::error_of([&] { retry_messages(transaction, {.ids = {"a1"}}); }), HasSubstr("no message"));
  });
  EXPECT_THAT(status().counts, testing::FieldsAre(1, 1, 0, 1, 0, 2));
  EXPECT_THAT(needs_attention(read_status(store, now.wall + 6min), 5min),
              Contains("destination engine: the oldest of 1 message has waited 6 min: down"));
}

TEST_F(Delivering, AGatewayThatCannotReportNeedsAttention) {
  write([&](Transaction& transaction) { transaction.run("INSERT INTO heartbeat VALUES (1, ?, '')", {now.wall}); });
  Store observer(folder.path(), Store::Role::observer);
  EXPECT_THAT(needs_attention(read_status(observer, now.wall + 20s), 5min), IsEmpty());
  EXPECT_THAT(needs_attention(read_status(observer, now.wall + 1min), 5min), ElementsAre(HasSubstr("does not report")));
}

}  // namespace
}  // namespace ventgate::gateway
