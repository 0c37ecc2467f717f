#include "ventgate/gateway/cluster/replication/batch.hpp"

#include <gmock/gmock.h>

#include "ventgate/gateway/cluster/exchange/compression.hpp"
#include "ventgate/gateway/cluster/replication/tables.hpp"
#include "ventgate/gateway/records/database/store.hpp"
#include "ventgate/gateway/records/messages/outbox.hpp"
#include "ventgate/gateway/records/streams/shares.hpp"
#include "ventgate/support/errors.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

struct SharedStore {
  explicit SharedStore(std::string_view role) {
    migrate(database, store_migrations());
    transaction.emplace(database, Transaction::Mode::write);
    install_share_triggers(*transaction);
    stream = open_shared_stream(*transaction, "a");
    transaction->run("UPDATE shares SET role = ?", {role});
  }

  void chart(int minute) {
    const Period period{Instant{minute * 1min}, Instant{(minute + 1) * 1min}};
    const std::string id = std::to_string(minute);
    enqueue(*transaction, {"engine", "a", stream, period}, {id, "MSH|^~\\&|\"\xC3\xA9\xE9\r\n" + id, "tree"}, {});
    hold(*transaction, stream, "ehr", period, "no patient");
    set_checkpoint(*transaction, stream, "engine", period.end);
  }

  std::string batch(BatchScope scope = BatchScope::changes) {
    const BatchContent content = write_batch(*transaction, stream, scope);
    mark_shared(*transaction, stream, content);
    return content.payload;
  }

  void follow(const std::string& payload, bool snapshot = false) {
    apply_batch(*transaction, stream, "a", payload, snapshot, {});
  }

  std::multiset<std::string> rows() {
    std::multiset<std::string> found;
    for (const SharedTable& table : shared_tables()) {
      transaction->each(table.select_all, {stream}, [&](const Row& row) { found.insert(row.text(0)); });
    }
    transaction->each("SELECT seq FROM messages", {}, [&](const Row& row) {
      const mapping::Message message = load_message(*transaction, row.integer(0));
      found.insert(message.body + message.device_resources);
    });
    return found;
  }

  Database database{":memory:"};
  std::optional<Transaction> transaction;
  StreamId stream = 0;
};

class ReplicationBatches : public testing::Test {
 protected:
  ReplicationBatches() {
    holder.chart(0);
    follower.follow(holder.batch());
  }

  void go_on() {
    holder.chart(1);
    holder.transaction->run("UPDATE messages SET state = 'delivered' WHERE id = '0'");
    take_held(*holder.transaction, holder.stream, "ehr", {Instant{}, Instant{1min}});
  }

  SharedStore holder{"holding"};
  SharedStore follower{"following"};
};

TEST_F(ReplicationBatches, GiveAFollowerTheHoldersRowsByteForByte) {
  go_on();
  EXPECT_NE(follower.rows(), holder.rows());
  follower.follow(holder.batch());
  EXPECT_EQ(follower.rows(), holder.rows());
}

TEST_F(ReplicationBatches, AreAllThatChangesAFollowedBed) {
  follower.chart(5);
  EXPECT_EQ(follower.rows(), holder.rows());
}

TEST_F(ReplicationBatches, AreAllThatAFormerHolderKeeps) {
  go_on();
  stop_holding(*holder.transaction, holder.stream);
  EXPECT_EQ(holder.rows(), follower.rows());
}

TEST_F(ReplicationBatches, ThatAreWholeGiveANewHubAllThatIsUnsettled) {
  go_on();
  holder.batch();
  SharedStore newcomer("following");
  newcomer.follow(holder.batch(BatchScope::snapshot), true);
  EXPECT_EQ(checkpoint_of(*newcomer.transaction, newcomer.stream, "engine"), Instant{2min});
  EXPECT_EQ(held_periods(*newcomer.transaction, newcomer.stream, "ehr").size(), 1);
  EXPECT_EQ(newcomer.transaction->integer("SELECT group_concat(id) FROM messages WHERE state = 'waiting'"), 1);
}

TEST_F(ReplicationBatches, OfAHubThatKnowsLessAfterALossSettleNothing) {
  follower.transaction->run("UPDATE shares SET untold = 1");
  follower.follow(SharedStore("holding").batch(BatchScope::snapshot), true);
  EXPECT_EQ(follower.rows(), holder.rows());
}

TEST_F(ReplicationBatches, AfterALossCarryWhatWasDeliveredToo) {
  go_on();
  holder.batch();
  SharedStore newcomer("following");
  newcomer.follow(holder.batch(BatchScope::full_history), true);
  EXPECT_EQ(newcomer.rows(), holder.rows());
}

TEST_F(ReplicationBatches, ThatAreMalformedChangeNothing) {
  for (const std::string_view bad : {"users {}", "held {", "held {}", "held"}) {
    Deflater lines;
    lines.add(R"(checkpoints {"destination":"engine","until":5})" + ("\n" + std::string(bad)) + "\n");
    EXPECT_THAT(support::error_of([&] { follower.follow(lines.finish()); }), testing::HasSubstr("malformed")) << bad;
    EXPECT_EQ(follower.rows(), holder.rows());
  }
}

// A column that a later format adds must be shared too, or named here as each hub's own.
TEST_F(ReplicationBatches, CarryEveryColumnOfTheirTables) {
  const std::set<std::string> own{"stream", "seq", "bed", "body", "preamble", "number", "serial"};
  for (const SharedTable& table : shared_tables()) {
    holder.transaction->each("SELECT name FROM pragma_table_info(?)", {table.name}, [&](const Row& column) {
      EXPECT_TRUE(own.contains(column.text(0)) ||
                  table.select_all.find("'" + column.text(0) + "'") != std::string::npos)
          << table.name << "." << column.text(0);
    });
  }
}

}  // namespace
}  // namespace ventgate::gateway
