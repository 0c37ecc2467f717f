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

TEST_F(Transactions, OtherThreadsWaitTheirTurn) {
  const auto count_up = [&] {
    for (int i = 0; i < 50; ++i) {
      Transaction transaction(database, Transaction::Mode::write_unsynced);
      const std::int64_t value = *transaction.integer("SELECT value FROM counter");
      std::this_thread::yield();
      transaction.run("UPDATE counter SET value = ?", {value + 1});
      transaction.commit();
    }
  };
  auto other = std::async(std::launch::async, count_up);
  count_up();
  other.get();
  EXPECT_EQ(counter(), 100);
}

}  // namespace

}  // namespace ventgate::gateway
