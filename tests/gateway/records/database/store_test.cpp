#include "ventgate/gateway/records/database/store.hpp"

#include <gmock/gmock.h>

#include "ventgate/gateway/records/messages/outbox.hpp"
#include "ventgate/support/errors.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

using support::error_of;
using testing::HasSubstr;

class Stores : public testing::Test {
 protected:
  std::string opening_error(Store::Role role = Store::Role::gateway) {
    return error_of([&] { const Store store(folder.path(), role); });
  }

  support::ScratchFolder folder;
};

TEST_F(Stores, AdmitOneGatewayAtATime) {
  std::optional<Store> first(std::in_place, folder.path(), Store::Role::gateway);
  EXPECT_THAT(opening_error(), HasSubstr("another gateway"));
  const Store observer(folder.path(), Store::Role::observer);
  EXPECT_TRUE(observer.gateway_is_running());
  first.reset();
  EXPECT_FALSE(observer.gateway_is_running());
  EXPECT_EQ(opening_error(), "(no error)");
}

TEST_F(Stores, OfEveryEarlierFormatKeepTheirMessages) {
  for (std::size_t format = 1; format < store_migrations().size(); ++format) {
    const support::ScratchFolder old;
    {
      Database database(old.write("ventgate.db", ""));
      migrate(database, store_migrations().first(format));
      Transaction transaction(database, Transaction::Mode::write);
      enqueue(transaction, {"engine", "a", open_stream(transaction, "a", "journal", {}).id}, {"id", "body"}, {});
      transaction.commit();
    }
    EXPECT_THAT(error_of([&] { const Store store(old.path(), Store::Role::observer); }), HasSubstr("older format"));
    Store store(old.path(), Store::Role::gateway);
    Transaction transaction(store.database(), Transaction::Mode::read);
    EXPECT_EQ(next_waiting(transaction, "engine", {}, 9).at(0).message.body, "body");
    EXPECT_EQ(transaction.integer("PRAGMA user_version"), store_migrations().size());
  }
}

TEST_F(Stores, FindABedsChartedSourceByTheEndOfItsIdentity) {
  Store store(folder.path(), Store::Role::gateway);
  Transaction transaction(store.database(), Transaction::Mode::write);
  const StreamId stream = open_stream(transaction, "a", "replay 10:00 shape", {}).id;
  EXPECT_FALSE(has_charted_source_ending(transaction, "a", " shape"));
  set_checkpoint(transaction, stream, "engine", {});
  EXPECT_TRUE(has_charted_source_ending(transaction, "a", " shape"));
  EXPECT_FALSE(has_charted_source_ending(transaction, "a", " 10:00"));
  EXPECT_FALSE(has_charted_source_ending(transaction, "b", " shape"));
}

TEST_F(Stores, AMigrationThatFailsChangesNothing) {
  Database database(folder.write("ventgate.db", ""));
  const std::vector<std::string_view> steps{"CREATE TABLE a (x)", "CREATE TABLE b (x)", "no SQL"};
  migrate(database, std::span(steps).first(1));
  EXPECT_THROW(migrate(database, steps), Error);
  Transaction transaction(database, Transaction::Mode::read);
  EXPECT_EQ(transaction.integer("PRAGMA user_version"), 1);
  EXPECT_EQ(transaction.integer("SELECT count(*) FROM sqlite_schema"), 1);
}

TEST_F(Stores, ANewerOneIsRefused) {
  {
    Database database(folder.write("ventgate.db", ""));
    migrate(database, std::vector<std::string_view>(store_migrations().size() + 1, "SELECT 1"));
  }
  EXPECT_THAT(opening_error(), HasSubstr("newer than this program's"));
  EXPECT_THAT(opening_error(Store::Role::observer), HasSubstr("newer than this program's"));
}

TEST_F(Stores, AForeignOrDamagedOneIsReportedAndLeftAlone) {
  {
    Database database(folder.write("ventgate.db", ""));
    Transaction transaction(database, Transaction::Mode::write);
    transaction.run("CREATE TABLE recipes (name)");
    transaction.commit();
  }
  EXPECT_THAT(opening_error(), HasSubstr("another program's database"));
  const std::string rubbish(4096, 'x');
  const auto file = folder.write("ventgate.db", rubbish);
  EXPECT_THAT(opening_error(), HasSubstr("the store is damaged"));
  EXPECT_EQ(support::read_file(file), rubbish);
}

}  // namespace
}  // namespace ventgate::gateway
