#include "ventgate/gateway/cluster/replication/replication_log.hpp"

#include <set>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/cluster/exchange/compression.hpp"
#include "ventgate/gateway/cluster/exchange/packet.hpp"
#include "ventgate/gateway/records/streams/shares.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

constexpr std::int64_t batch_part_size = 256 << 10;
constexpr std::string_view forget_all_batches =
    "UPDATE shares SET ledger_seq = 0, whole_at = NULL, untold = ledger_seq > 0 OR untold";

}  // namespace

std::int64_t ReplicationLog::PendingBatch::parts() const { return std::ssize(content.payload) / batch_part_size + 1; }

ReplicationLog::ReplicationLog(const HubContext& context)
    : context_(context), feed_(context.bus, context.streams, context.inbox, context.names.stream("ledger")) {}

void ReplicationLog::load() {
  replicas_.clear();
  Transaction transaction(context_.database, Transaction::Mode::write);
  install_share_triggers(transaction);
  const auto bookmark = stored_bookmark(transaction, feed_);
  if (!bookmark) {
    transaction.run(forget_all_batches);
  }
  feed_.seek(bookmark.value_or(Bookmark{}));
  for (const StreamId stream : all_streams(transaction)) {
    stop_holding(transaction, stream);
  }
  transaction.commit();
}

bool ReplicationLog::read(std::optional<std::int64_t> history, Now now) {
  const StreamFeed::Batch batch = feed_.poll(now);
  if (batch.entries.empty() && !batch.started_over) {
    return false;
  }
  // What a power cut undoes here is read again, since the bookmark goes with it.
  Transaction transaction(context_.database, Transaction::Mode::write_unsynced);
  if (batch.started_over) {
    log(LogLevel::warning, "hub", "NATS has lost some of the ledger, which is therefore written anew");
    for (auto& [bed, replica] : replicas_) {
      drop(transaction, replica);
    }
    replicas_.clear();
    transaction.run(forget_all_batches);
  }
  for (const StreamEntry& entry : batch.entries) {
    const std::string bed = context_.names.bed_in(entry.subject);
    try {
      if (!is_plain_name(bed)) {
        Packet::refuse("bed");
      }
      take_entry(transaction, replica_of(transaction, bed), entry, history, now);
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::input) {
        throw;
      }
      set_aside(transaction, context_, entry, error.what(), now.wall);
    }
  }
  store_bookmark(transaction, feed_);
  transaction.commit();
  return true;
}

void ReplicationLog::write(Leases& leases, std::int64_t history, Duration snapshot_every, Now now) {
  Transaction transaction(context_.database, Transaction::Mode::write_unsynced);
  std::set<StreamId> changed;
  transaction.each("SELECT DISTINCT stream FROM unshared", {}, [&](const Row& row) { changed.insert(row.integer(0)); });
  up_to_date_ = changed.empty();
  for (const auto& [bed, lease] : leases.known.beds) {
    if (leases.duty(bed) != Leases::Duty::none) {
      replica_of(transaction, bed);
    }
  }
  std::vector<BedReplica*> with_pending;
  // A batch with the full history can take megabytes and seconds, so only one bed writes one at a time.
  bool writes_full_history = std::ranges::any_of(replicas_, [](const auto& entry) {
    return entry.second.pending && entry.second.pending->scope == BatchScope::full_history;
  });
  for (auto& [bed, replica] : replicas_) {
    const Leases::Duty duty = leases.duty(bed);
    change_phase(transaction, replica, duty, now);
    const bool may_add = replica.phase == Phase::holding && !replica.pending;
    if (may_add && replica.needs_full_history && !std::exchange(writes_full_history, true)) {
      prepare_batch(transaction, replica, BatchScope::full_history, history);
    } else if (may_add && (!replica.snapshot_at || now.wall - *replica.snapshot_at > snapshot_every)) {
      prepare_batch(transaction, replica, BatchScope::snapshot, history);
    } else if (replica.phase != Phase::following && !replica.pending && changed.contains(replica.stream)) {
      prepare_batch(transaction, replica, BatchScope::changes, history);
    }
    if (replica.pending) {
      with_pending.push_back(&replica);
    } else if (duty == Leases::Duty::give_up && now.steady >= replica.release_at) {
      drop(transaction, replica);
      leases.release(bed, now);
    }
  }
  transaction.commit();
  for (BedReplica* replica : with_pending) {
    send(*replica, now);
  }
}

std::uint64_t ReplicationLog::tenure(const std::string& bed) const {
  const auto replica = replicas_.find(bed);
  return replica != replicas_.end() && replica->second.phase == Phase::holding ? replica->second.tenure : 0;
}

ReplicationLog::BedReplica& ReplicationLog::replica_of(Transaction& transaction, const std::string& bed) {
  const auto [entry, added] = replicas_.try_emplace(bed);
  BedReplica& replica = entry->second;
  if (added) {
    replica.bed = bed;
    replica.stream = open_shared_stream(transaction, bed);
    transaction.each("SELECT ledger_seq, whole_at, untold FROM shares WHERE stream = ?", {replica.stream},
                     [&](const Row& row) {
                       replica.seq = row.integer(0);
                       replica.snapshot_at = row.optional_time(1);
                       replica.needs_full_history = row.integer(2) != 0;
                     });
  }
  return replica;
}

void ReplicationLog::prepare_batch(Transaction& transaction, BedReplica& replica, BatchScope scope,
                                   std::int64_t history) {
  const bool reviewed = !transaction.integer("SELECT review_from FROM shares WHERE stream = ?", {replica.stream});
  replica.pending = {random_name(), write_batch(transaction, replica.stream, scope), scope, reviewed ? history : 0};
}

void ReplicationLog::take_entry(Transaction& transaction, BedReplica& replica, const StreamEntry& entry,
                                std::optional<std::int64_t> history, Now now) {
  // The next write must name this entry as its predecessor, even if the entry cannot be read.
  replica.seq = entry.place.seq;
  transaction.run("UPDATE shares SET ledger_seq = ? WHERE stream = ?", {replica.seq, replica.stream});
  if (replica.pending) {
    replica.pending->send_at = now.steady;
  }
  const Packet packet(entry.body, 2 * batch_part_size);
  std::optional<std::string> writer = packet.name("hub");
  if (replica.pending && replica.pending->id == packet.name("page")) {
    take_own_part(transaction, replica, entry.place.time);
  } else {
    drop(transaction, replica);
    follow_batch(transaction, replica, packet, entry.place.time, history);
    // This may be the hub's own first batch, from before a crash. The last holder then stays the `writer`, so that its
    // waiting messages are still counted as possibly delivered.
    writer = writer == context_.hub_id ? std::nullopt : writer;
  }
  transaction.run("UPDATE shares SET writer = coalesce(?, writer), whole_at = ?, untold = ? WHERE stream = ?",
                  {writer, replica.snapshot_at, replica.needs_full_history ? 1 : 0, replica.stream});
}

void ReplicationLog::take_own_part(Transaction& transaction, BedReplica& replica, Instant stored) {
  PendingBatch& pending = *replica.pending;
  pending.call = {};
  trouble_.clear("the ledger is written again");
  if (++pending.part < pending.parts()) {
    return;
  }
  if (replica.phase == Phase::taking) {
    pending.content.last_message = transaction.integer("SELECT max(seq) FROM messages").value_or(0);
    transaction.run("UPDATE shares SET role = 'holding' WHERE stream = ?", {replica.stream});
    defer_review(transaction, replica.stream, Instant::max());
    // The last holder may have sent what still waits, so a correction must withdraw it.
    transaction.run(
        "UPDATE messages INDEXED BY messages_by_state SET exposures = exposures + 1"
        " WHERE destination IN (SELECT id FROM destinations) AND state = 'waiting' AND bed = ?1 AND stream = ?2"
        " AND (SELECT writer FROM shares WHERE stream = ?2) <> ?3",
        {replica.bed, replica.stream, context_.hub_id});
    replica.phase = Phase::holding;
    replica.tenure = ++tenures_;
    log(LogLevel::info, "bed " + replica.bed, "this hub holds it now");
  }
  mark_shared(transaction, replica.stream, pending.content);
  if (replica.phase == Phase::holding) {
    transaction.run("UPDATE shares SET sendable = ? WHERE stream = ?", {pending.content.last_message, replica.stream});
  }
  replica.snapshot_at = pending.scope != BatchScope::changes ? stored : replica.snapshot_at;
  replica.needs_full_history = replica.needs_full_history && pending.scope != BatchScope::full_history;
  replica.pending.reset();
}

void ReplicationLog::follow_batch(Transaction& transaction, BedReplica& replica, const Packet& packet, Instant stored,
                                  std::optional<std::int64_t> history) {
  const std::int64_t part = packet.number("part");
  const std::int64_t parts = packet.number("parts");
  const std::string batch = packet.name("page");
  const std::int64_t reviewed = packet.number("history");
  // A batch that its writer did not live to finish never counts.
  transaction.run("DELETE FROM page_parts WHERE stream = ? AND page <> ?", {replica.stream, batch});
  if (part + 1 < parts) {
    transaction.run("INSERT OR REPLACE INTO page_parts VALUES (?, ?, ?, ?)",
                    {replica.stream, part, batch, packet.payload()});
    return;
  }
  std::string payload;
  transaction.each("SELECT content FROM page_parts WHERE stream = ? ORDER BY part", {replica.stream},
                   [&](const Row& row) { payload += row.text(0); });
  transaction.run("DELETE FROM page_parts WHERE stream = ?", {replica.stream});
  apply_batch(transaction, replica.stream, replica.bed, payload.append(packet.payload()), packet.flag("whole"), stored);
  replica.snapshot_at = packet.flag("whole") ? stored : replica.snapshot_at;
  // A review that this hub deferred is no longer needed once the holder has seen the events that called for it.
  transaction.run(
      "UPDATE shares SET review_after = coalesce(review_after, ?) WHERE stream = ? AND review_from IS NOT NULL",
      {history, replica.stream});
  transaction.run("UPDATE shares SET review_from = NULL, review_after = NULL WHERE stream = ? AND review_after < ?",
                  {replica.stream, reviewed});
}

void ReplicationLog::change_phase(Transaction& transaction, BedReplica& replica, Leases::Duty duty, Now now) {
  using enum Leases::Duty;
  if (duty == keep && replica.phase == Phase::following) {
    replica.phase = Phase::taking;
    replica.pending = {random_name(), {Deflater().finish()}};
  } else if (duty == give_up && replica.phase == Phase::holding) {
    replica.phase = Phase::giving_up;
    // Time for a message that is on its way to be confirmed, so that the next holder need not repeat it.
    replica.release_at = now.steady + 1s;
    transaction.run("UPDATE shares SET sendable = 0 WHERE stream = ?", {replica.stream});
  } else if (duty == none || (duty == give_up) != (replica.phase == Phase::giving_up)) {
    drop(transaction, replica);
  }
}

void ReplicationLog::drop(Transaction& transaction, BedReplica& replica) {
  const Phase phase = std::exchange(replica.phase, Phase::following);
  replica.pending.reset();
  if (phase == Phase::holding || phase == Phase::giving_up) {
    stop_holding(transaction, replica.stream);
    log(LogLevel::info, "bed " + replica.bed, "this hub no longer holds it");
  }
}

// Only the feed says that a part is stored. Sending it again is harmless, since it names the entry that it follows.
void ReplicationLog::send(BedReplica& replica, Now now) {
  PendingBatch& pending = *replica.pending;
  if (const auto message = pending.call.poll(now)) {
    const JetStreamReply reply(*message);
    if (reply.actual_last && *reply.actual_last < replica.seq) {
      // The last batch has expired, and with it all that a new hub would need.
      replica.seq = *reply.actual_last;
      replica.snapshot_at.reset();
      pending.send_at = now.steady;
    } else if (!reply.failure.empty() && !reply.actual_last) {
      trouble_.report("the ledger cannot be written, so messages wait: " + reply.failure);
      pending.send_at = std::min(pending.send_at, now.steady + 500ms);
    }
  }
  if (now.steady >= pending.send_at) {
    const Json head = Json()
                          .set("hub", context_.hub_id)
                          .set("page", pending.id)
                          .set("part", Json::integer(pending.part))
                          .set("parts", Json::integer(pending.parts()))
                          .set("whole", Json::boolean(pending.scope != BatchScope::changes))
                          .set("history", Json::integer(pending.history));
    const std::string_view part =
        std::string_view(pending.content.payload).substr(pending.part * batch_part_size, batch_part_size);
    pending.send_at = now.steady + 4s;
    pending.call = context_.bus.call(
        context_.inbox, conditional_write(context_.names.ledger(replica.bed), pack(head, part), replica.seq), now);
  }
}

}  // namespace ventgate::gateway
