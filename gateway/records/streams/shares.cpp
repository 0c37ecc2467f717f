#include "ventgate/gateway/records/streams/shares.hpp"

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"

namespace ventgate::gateway {

StreamId open_shared_stream(Transaction& transaction, const std::string& bed) {
  const StreamId stream = open_stream(transaction, bed, "nats", {}).id;
  transaction.run("INSERT OR IGNORE INTO shares (stream) VALUES (?)", {stream});
  return stream;
}

bool is_followed(Transaction& transaction, StreamId stream) {
  return transaction.integer("SELECT 1 FROM shares WHERE stream = ? AND role = 'following'", {stream}).has_value();
}

void require_not_followed(Transaction& transaction, const std::optional<std::string>& bed) {
  const auto stream = transaction.integer("SELECT stream FROM bed_reports WHERE bed = ?", {bed});
  if (stream && is_followed(transaction, *stream)) {
    throw Error(ErrorKind::usage, "this hub does not hold bed " + quote(bed.value_or("")) +
                                      ", so nothing was changed; do it on the hub that `ventgate status` names");
  }
}

void defer_review(Transaction& transaction, StreamId stream, Instant from) {
  transaction.run(
      "UPDATE shares SET review_from = min(?1, coalesce(review_from, ?1)), review_after = NULL"
      " WHERE stream = ?2",
      {from, stream});
}

Instant take_deferred_review(Transaction& transaction, StreamId stream) {
  const auto from = transaction.time("SELECT review_from FROM shares WHERE stream = ?", {stream});
  transaction.run("UPDATE shares SET review_from = NULL, review_after = NULL WHERE stream = ?", {stream});
  return from.value_or(Instant::max());
}

Configured note_configured(Transaction& transaction, StreamId stream, const Placement& placement, bool anew,
                           Instant now) {
  mapping::Digest digest;
  add_placement(digest, placement);
  transaction.run(
      "UPDATE shares SET configured = ?1, configured_since = ?2, reconfigured = (configured <> '')"
      " WHERE stream = ?3 AND (configured <> ?1 OR ?4)",
      {digest.code(), now, stream, anew});
  const auto read = [](const Row& row) { return Configured{row.time(0), row.boolean(1)}; };
  return transaction.one("SELECT configured_since, reconfigured FROM shares WHERE stream = ?", {stream}, read)
      .value_or(Configured{});
}

void end_sharing(Database& database) {
  Transaction transaction(database, Transaction::Mode::write);
  // A stream with no row in `reviews` is reviewed from its start.
  transaction.run_script(
      "DELETE FROM reviews WHERE stream IN (SELECT stream FROM shares);"
      "DELETE FROM shares; DELETE FROM unshared; DELETE FROM page_parts; DELETE FROM bookmarks");
  transaction.commit();
}

}  // namespace ventgate::gateway
