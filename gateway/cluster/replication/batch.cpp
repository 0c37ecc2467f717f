#include "ventgate/gateway/cluster/replication/batch.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/cluster/exchange/compression.hpp"
#include "ventgate/gateway/cluster/exchange/packet.hpp"
#include "ventgate/gateway/cluster/replication/tables.hpp"
#include "ventgate/gateway/records/messages/outbox.hpp"
#include "ventgate/gateway/records/streams/shares.hpp"

namespace ventgate::gateway {
namespace {

constexpr std::string_view unsettled_message = "(state IN ('waiting', 'set_aside') OR standing = 'disputed')";

const SharedTable& shared_table_named(std::string_view name) {
  const auto tables = shared_tables();
  const auto found = std::ranges::find(tables, name, &SharedTable::name);
  if (found == tables.end()) {
    Packet::refuse("table");
  }
  return *found;
}

std::string text_selected(Transaction& transaction, std::string_view sql, Parameters parameters) {
  std::string found;
  transaction.each(sql, parameters, [&](const Row& row) { found = row.text(0); });
  return found;
}

void set_share_role(Transaction& transaction, StreamId stream, std::string_view role) {
  transaction.run("UPDATE shares SET role = ?, sendable = 0 WHERE stream = ?", {role, stream});
}

std::string with_message_body(Transaction& transaction, const std::string& row) {
  const auto seq = transaction.integer(
      "SELECT seq FROM messages WHERE destination = ?1 ->> 'destination' AND id = ?1 ->> 'id'", {row});
  const mapping::Message message = load_message(transaction, seq.value_or(0));
  return text_selected(transaction, "SELECT json_set(?, '$.body', ?, '$.preamble', ?)",
                       {row, message.body, message.device_resources});
}

// A change to a message that this hub never had, or has pruned, comes without a body and is passed over.
void put_shared_message(Transaction& transaction, StreamId stream, const std::string& bed, std::string_view row) {
  if (transaction.run(shared_messages().update, {stream, row}) > 0) {
    return;
  }
  std::optional<mapping::Message> message;
  Envelope envelope{.bed = bed, .stream = stream};
  transaction.each("SELECT ?1 ->> 'id', ?1 ->> 'body', ?1 ->> 'preamble', ?1 ->> 'destination'", {row},
                   [&](const Row& found) {
                     if (found.has(1)) {
                       message = {found.text(0), found.text(1), found.text(2)};
                       envelope.destination = found.text(3);
                     }
                   });
  if (message && enqueue(transaction, envelope, *message, {}) &&
      transaction.run(shared_messages().update, {stream, row}) == 0) {
    Packet::refuse("messages");
  }
}

// "TABLE ROW" puts a row, and "-TABLE KEY" deletes one.
void apply_batch_line(Transaction& transaction, StreamId stream, const std::string& bed, std::string_view line) {
  const bool deletes = line.starts_with('-');
  line.remove_prefix(deletes ? 1 : 0);
  const SharedTable& table = shared_table_named(line.substr(0, line.find(' ')));
  const std::string_view row = line.substr(table.name.size());
  if (transaction.integer("SELECT json_valid(?)", {row}) != 1) {
    Packet::refuse(table.name);
  }
  if (&table == &shared_messages()) {
    put_shared_message(transaction, stream, bed, row);
    return;
  }
  transaction.run(table.remove_one, {stream, row});
  if (!deletes && transaction.run(table.insert, {stream, row}) == 0) {
    Packet::refuse(table.name);
  }
  if (table.name == "placements") {
    // Patient events that were recorded before this placement were not matched with this bed.
    defer_review(transaction, stream, Instant::min());
  }
}

// A snapshot lists all that is unsettled. So what it leaves out has been settled, perhaps in batches that this hub
// missed.
void clear_for_snapshot(Transaction& transaction, StreamId stream, Instant now) {
  for (const SharedTable& table : shared_tables()) {
    if (table.lasting) {
      transaction.run(table.remove_all, {stream});
    }
  }
  transaction.run(fmt::format("UPDATE messages SET state = 'delivered', settled = ?, exposures = max(exposures, 1),"
                              " standing = replace(standing, 'disputed', 'charted') WHERE stream = ? AND {}",
                              unsettled_message),
                  {now, stream});
}

}  // namespace

void install_share_triggers(Transaction& transaction) {
  for (const SharedTable& table : shared_tables()) {
    transaction.run_script(table.triggers);
  }
}

BatchContent write_batch(Transaction& transaction, StreamId stream, BatchScope scope) {
  Deflater lines;
  for (const SharedTable& table : scope != BatchScope::changes ? shared_tables() : std::span<const SharedTable>{}) {
    if (table.lasting) {
      transaction.each(table.select_all, {stream},
                       [&](const Row& row) { lines.add(fmt::format("{} {}\n", table.name, row.text(0))); });
    } else if (&table == &shared_messages()) {
      transaction.each(fmt::format("{} AND {} ORDER BY seq", table.select_all,
                                   scope == BatchScope::snapshot ? unsettled_message : "1"),
                       {stream}, [&](const Row& row) {
                         lines.add("messages " + with_message_body(transaction, row.text(0)) + '\n');
                       });
    }
  }
  BatchContent batch{.last_message = transaction.integer("SELECT max(seq) FROM messages").value_or(0)};
  // In the order of their first change, which for messages is the order of sending.
  transaction.each(
      "SELECT name, key, max(was IS NULL), max(number) FROM unshared WHERE stream = ? GROUP BY name, key"
      " ORDER BY min(number)",
      {stream}, [&](const Row& change) {
        const SharedTable& table = shared_table_named(change.text(0));
        const std::string key = change.text(1);
        std::string row = text_selected(transaction, table.select_one, {stream, key});
        batch.last_change = std::max(batch.last_change, change.integer(3));
        if (!row.empty()) {
          const bool new_message = &table == &shared_messages() && change.integer(2) != 0;
          lines.add(fmt::format("{} {}\n", table.name, new_message ? with_message_body(transaction, row) : row));
        } else if (&table != &shared_messages()) {
          lines.add(fmt::format("-{} {}\n", table.name, key));
        }
      });
  batch.payload = lines.finish();
  return batch;
}

void mark_shared(Transaction& transaction, StreamId stream, const BatchContent& batch) {
  transaction.run("DELETE FROM unshared WHERE stream = ? AND number <= ?", {stream, batch.last_change});
}

void apply_batch(Transaction& transaction, StreamId stream, const std::string& bed, std::string_view payload,
                 bool snapshot, Instant now) {
  constexpr std::size_t longest_batch = std::size_t{4000} << 20;
  constexpr std::size_t longest_line = 64 << 20;
  transaction.run("SAVEPOINT page");
  try {
    set_share_role(transaction, stream, "copying");
    // After NATS has lost the log, the writer may know less than this store, so nothing is cleared. At worst a message
    // is then sent again.
    if (snapshot && transaction.integer("SELECT untold FROM shares WHERE stream = ?", {stream}) == 0) {
      clear_for_snapshot(transaction, stream, now);
    }
    std::string line;
    inflate_blocks(payload, longest_batch, [&](std::string_view block) {
      for (std::size_t end = block.find('\n'); end != std::string_view::npos; end = block.find('\n')) {
        apply_batch_line(transaction, stream, bed, line.append(block.substr(0, end)));
        line.clear();
        block.remove_prefix(end + 1);
      }
      if (line.append(block).size() > longest_line) {
        Packet::refuse("line");
      }
    });
    set_share_role(transaction, stream, "following");
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::input) {
      transaction.run_script("ROLLBACK TO page; RELEASE page");
    }
    throw;
  }
  transaction.run("RELEASE page");
}

void stop_holding(Transaction& transaction, StreamId stream) {
  set_share_role(transaction, stream, "copying");
  bool undone = false;
  // SQLite takes the other columns from the row that has the minimum, which says how it was at the last batch.
  transaction.each("SELECT name, key, was, min(number) FROM unshared WHERE stream = ? GROUP BY name, key", {stream},
                   [&](const Row& change) {
                     const SharedTable& table = shared_table_named(change.text(0));
                     undone = true;
                     if (change.has(2) && &table == &shared_messages()) {
                       transaction.run(table.update, {stream, change.text(2)});
                       return;
                     }
                     transaction.run(table.remove_one, {stream, change.text(1)});
                     if (change.has(2)) {
                       transaction.run(table.insert, {stream, change.text(2)});
                     }
                   });
  transaction.run("DELETE FROM unshared WHERE stream = ?", {stream});
  set_share_role(transaction, stream, "following");
  if (undone) {
    // What was undone may have been a correction, which the next holder must make again.
    defer_review(transaction, stream, Instant::min());
  }
}

}  // namespace ventgate::gateway
