#include "ventgate/gateway/records/database/database.hpp"

#include <future>
#include <stdexcept>

#include <gmock/gmock.h>

#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

class Transactions : public testing::Test {
 protected:
  Transactions() {
    Transaction transaction(database, Transaction::Mode::write);
    transaction.run_script("CREATE TABLE counter (value); INSERT INTO counter VALUES (0)");
    transaction.commit();
  }

  std::optional<std::int64_t> counter() {
    return Transaction(database, Transaction::Mode::read).integer("SELECT value FROM counter");
  }

  support::ScratchFolder folder;
  Database database{folder.write("counter.db", "")};
};

TEST_F(Transactions, ANestedOneFailsAtOnceAndLeavesTheOuterOneWhole) {
  Transaction outer(database, Transaction::Mode::write);
  outer.run("UPDATE counter SET value = 1");
  const auto refused = testing::ThrowsMessage<std::logic_error>(testing::HasSubstr("opened inside another"));
  EXPECT_THAT([&] { counter(); }, refused);
  EXPECT_THAT([&] { const Transaction inner(database, Transaction::Mode::write); }, refused);
  outer.commit();
  EXPECT_EQ(counter(), 1);
}

TEST_F(Transactions, AThreadMayOpenAnotherAfterARollbackOrOnAnotherDatabase) {
  Transaction(database, Transaction::Mode::write).run("UPDATE counter SET value = 1");
  Database other(folder.write("other.db", ""));
  const Transaction elsewhere(other, Transaction::Mode::write);
  EXPECT_EQ(counter(), 0);
}

TEST_F(Transactions, AnotherThreadWaitsItsTurn) {
  std::promise<void> started;
  std::future<std::optional<std::int64_t>> seen;
  Transaction first(database, Transaction::Mode::write);
  seen = std::async(std::launch::async, [&] {
    started.set_value();
    return counter();
  });
  started.get_future().wait();
  // Only a time limit can show that a thread is blocked. A slow machine cannot make this fail.
  EXPECT_EQ(seen.wait_for(std::chrono::milliseconds{20}), std::future_status::timeout);
  first.run("UPDATE counter SET value = 1");
  first.commit();
  EXPECT_EQ(seen.get(), 1);
}

}  // namespace

}  // namespace ventgate::gateway
