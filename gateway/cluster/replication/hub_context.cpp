#include "ventgate/gateway/cluster/replication/hub_context.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/cluster/exchange/packet.hpp"
#include "ventgate/gateway/platform/base/file.hpp"
#include "ventgate/gateway/platform/base/log.hpp"

namespace ventgate::gateway {

std::string hub_id_of(Database& database) {
  Transaction transaction(database, Transaction::Mode::write);
  transaction.run("INSERT INTO hub (id) SELECT ? WHERE NOT EXISTS (SELECT 1 FROM hub)", {random_name()});
  std::string id;
  transaction.each("SELECT id FROM hub", {}, [&](const Row& row) { id = row.text(0); });
  transaction.commit();
  return id;
}

std::optional<Bookmark> stored_bookmark(Transaction& transaction, const StreamFeed& feed) {
  const auto read = [](const Row& row) { return Bookmark{row.integer(0), row.time(1)}; };
  return transaction.one("SELECT seq, time FROM bookmarks WHERE stream = ?", {feed.stream()}, read);
}

void store_bookmark(Transaction& transaction, const StreamFeed& feed) {
  transaction.run("INSERT OR REPLACE INTO bookmarks VALUES (?, ?, ?)",
                  {feed.stream(), feed.place().seq, feed.place().time});
}

void set_aside(Transaction& transaction, const HubContext& context, const StreamEntry& entry, std::string_view reason,
               Instant now) {
  constexpr int most_kept = 100;
  const std::string subject = printable(entry.subject, 200);
  if (transaction.run("INSERT OR IGNORE INTO strays (subject, stored, time, reason) VALUES (?, ?, ?, ?)",
                      {subject, entry.place.time, now, reason}) == 0) {
    return;
  }
  const std::int64_t number = transaction.last_row_id();
  const std::filesystem::path folder = context.state_dir / "set-aside";
  make_private_folder(folder);
  File(folder / std::to_string(number), O_WRONLY | O_CREAT | O_TRUNC).write(entry.body);
  transaction.run("DELETE FROM strays WHERE number <= ?", {number - most_kept});
  std::error_code absent;
  std::filesystem::remove(folder / std::to_string(number - most_kept), absent);
  log(LogLevel::warning, "hub",
      fmt::format("a message on {} is set aside as {}: {}", subject, (folder / std::to_string(number)).string(),
                  reason));
}

}  // namespace ventgate::gateway
