#include "ventgate/gateway/cluster/replication/replication_log.hpp"

#include <set>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/cluster/exchange/compression.hpp"
#include "ventgate/gateway/cluster/exchange/packet.hpp"
#include "ventgate/gateway/records/streams/shares.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

constexpr std::int64_t page_part_size = 256 << 10;
constexpr std::string_view forget_all_pages =
    "UPDATE shares SET ledger_seq = 0, whole_at = NULL, untold = ledger_seq > 0 OR untold";

}  // namespace

std::int64_t Ledger::Draft::parts() const { return std::ssize(content.payload) / page_part_size + 1; }

Ledger::Ledger(const Moorings& moorings)
    : moorings_(moorings), feed_(moorings.bus, moorings.streams, moorings.inbox, moorings.names.stream("ledger")) {}

void Ledger::load() {
  accounts_.clear();
  Transaction transaction(moorings_.database, Transaction::Mode::write);
  install_share_triggers(transaction);
  const auto bookmark = stored_bookmark(transaction, feed_);
  if (!bookmark) {
    transaction.run(forget_all_pages);
  }
  feed_.seek(bookmark.value_or(Bookmark{}));
  for (const StreamId stream : all_streams(transaction)) {
    stop_holding(transaction, stream);
  }
  transaction.commit();
}

bool Ledger::read(std::optional<std::int64_t> history, Now now) {
  const StreamFeed::Batch batch = feed_.poll(now);
  if (batch.entries.empty() && !batch.started_over) {
    return false;
  }
  // What a power cut undoes here is read again, since the bookmark goes with it.
  Transaction transaction(moorings_.database, Transaction::Mode::write_unsynced);
  if (batch.started_over) {
    log(LogLevel::warning, "hub", "NATS has lost some of the ledger, which is therefore written anew");
    for (auto& [bed, account] : accounts_) {
      drop(transaction, account);
    }
    accounts_.clear();
    transaction.run(forget_all_pages);
  }
  for (const StreamEntry& entry : batch.entries) {
    const std::string bed = moorings_.names.bed_in(entry.subject);
    try {
      if (!is_plain_name(bed)) {
        Packet::refuse("bed");
      }
      take_entry(transaction, account_of(transaction, bed), entry, history, now);
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::input) {
        throw;
      }
      set_aside(transaction, moorings_, entry, error.what(), now.wall);
    }
  }
  store_bookmark(transaction, feed_);
  transaction.commit();
  return true;
}

void Ledger::write(Leases& leases, std::int64_t history, Duration whole_every, Now now) {
  Transaction transaction(moorings_.database, Transaction::Mode::write_unsynced);
  std::set<StreamId> changed;
  transaction.each("SELECT DISTINCT stream FROM unshared", {}, [&](const Row& row) { changed.insert(row.integer(0)); });
  up_to_date_ = changed.empty();
  for (const auto& [bed, lease] : leases.known.beds) {
    if (leases.claim(bed) != Leases::Claim::none) {
      account_of(transaction, bed);
    }
  }
  std::vector<Account*> with_drafts;
  // Such a page can take megabytes and seconds, so the beds take turns.
  bool tells_everything = std::ranges::any_of(accounts_, [](const auto& entry) {
    return entry.second.draft && entry.second.draft->reach == PageReach::everything;
  });
  for (auto& [bed, account] : accounts_) {
    const Leases::Claim claim = leases.claim(bed);
    change_phase(transaction, account, claim, now);
    const bool may_add = account.phase == Phase::holding && !account.draft;
    if (may_add && account.untold && !std::exchange(tells_everything, true)) {
      draft_page(transaction, account, PageReach::everything, history);
    } else if (may_add && (!account.whole_at || now.wall - *account.whole_at > whole_every)) {
      draft_page(transaction, account, PageReach::whole, history);
    } else if (account.phase != Phase::following && !account.draft && changed.contains(account.stream)) {
      draft_page(transaction, account, PageReach::changes, history);
    }
    if (account.draft) {
      with_drafts.push_back(&account);
    } else if (claim == Leases::Claim::give_up && now.steady >= account.release_at) {
      drop(transaction, account);
      leases.release(bed, now);
    }
  }
  transaction.commit();
  for (Account* account : with_drafts) {
    send(*account, now);
  }
}

std::uint64_t Ledger::holding(const std::string& bed) const {
  const auto account = accounts_.find(bed);
  return account != accounts_.end() && account->second.phase == Phase::holding ? account->second.holding : 0;
}

Ledger::Account& Ledger::account_of(Transaction& transaction, const std::string& bed) {
  const auto [entry, added] = accounts_.try_emplace(bed);
  Account& account = entry->second;
  if (added) {
    account.bed = bed;
    account.stream = open_shared_stream(transaction, bed);
    transaction.each("SELECT ledger_seq, whole_at, untold FROM shares WHERE stream = ?", {account.stream},
                     [&](const Row& row) {
                       account.seq = row.integer(0);
                       account.whole_at = row.optional_time(1);
                       account.untold = row.integer(2) != 0;
                     });
  }
  return account;
}

void Ledger::draft_page(Transaction& transaction, Account& account, PageReach reach, std::int64_t history) {
  const bool reviewed = !transaction.integer("SELECT review_from FROM shares WHERE stream = ?", {account.stream});
  account.draft = {random_name(), write_page(transaction, account.stream, reach), reach, reviewed ? history : 0};
}

void Ledger::take_entry(Transaction& transaction, Account& account, const StreamEntry& entry,
                        std::optional<std::int64_t> history, Now now) {
  // Even one that cannot be read is the one that the next must follow.
  account.seq = entry.place.seq;
  transaction.run("UPDATE shares SET ledger_seq = ? WHERE stream = ?", {account.seq, account.stream});
  if (account.draft) {
    account.draft->send_at = now.steady;
  }
  const Packet packet(entry.body, 2 * page_part_size);
  std::optional<std::string> writer = packet.name("hub");
  if (account.draft && account.draft->id == packet.name("page")) {
    take_own_part(transaction, account, entry.place.time);
  } else {
    drop(transaction, account);
    follow_page(transaction, account, packet, entry.place.time, history);
    // If this hub did not live to see its first page, it has yet to reckon with what the last holder sent.
    writer = writer == moorings_.hub_id ? std::nullopt : writer;
  }
  transaction.run("UPDATE shares SET writer = coalesce(?, writer), whole_at = ?, untold = ? WHERE stream = ?",
                  {writer, account.whole_at, account.untold ? 1 : 0, account.stream});
}

void Ledger::take_own_part(Transaction& transaction, Account& account, Instant stored) {
  Draft& draft = *account.draft;
  draft.call = {};
  trouble_.clear("the ledger is written again");
  if (++draft.part < draft.parts()) {
    return;
  }
  if (account.phase == Phase::taking) {
    draft.content.last_message = transaction.integer("SELECT max(seq) FROM messages").value_or(0);
    transaction.run("UPDATE shares SET role = 'holding' WHERE stream = ?", {account.stream});
    defer_review(transaction, account.stream, Instant::max());
    // The last holder may have sent what still waits, so a correction must withdraw it.
    transaction.run(
        "UPDATE messages INDEXED BY messages_by_state SET exposures = exposures + 1"
        " WHERE destination IN (SELECT id FROM destinations) AND state = 'waiting' AND bed = ?1 AND stream = ?2"
        " AND (SELECT writer FROM shares WHERE stream = ?2) <> ?3",
        {account.bed, account.stream, moorings_.hub_id});
    account.phase = Phase::holding;
    account.holding = ++holdings_;
    log(LogLevel::info, "bed " + account.bed, "this hub holds it now");
  }
  mark_shared(transaction, account.stream, draft.content);
  if (account.phase == Phase::holding) {
    transaction.run("UPDATE shares SET sendable = ? WHERE stream = ?", {draft.content.last_message, account.stream});
  }
  account.whole_at = draft.reach != PageReach::changes ? stored : account.whole_at;
  account.untold = account.untold && draft.reach != PageReach::everything;
  account.draft.reset();
}

void Ledger::follow_page(Transaction& transaction, Account& account, const Packet& packet, Instant stored,
                         std::optional<std::int64_t> history) {
  const std::int64_t part = packet.number("part");
  const std::int64_t parts = packet.number("parts");
  const std::string page = packet.name("page");
  const std::int64_t reviewed = packet.number("history");
  // A page that its writer did not live to finish never counts.
  transaction.run("DELETE FROM page_parts WHERE stream = ? AND page <> ?", {account.stream, page});
  if (part + 1 < parts) {
    transaction.run("INSERT OR REPLACE INTO page_parts VALUES (?, ?, ?, ?)",
                    {account.stream, part, page, packet.payload()});
    return;
  }
  std::string payload;
  transaction.each("SELECT content FROM page_parts WHERE stream = ? ORDER BY part", {account.stream},
                   [&](const Row& row) { payload += row.text(0); });
  transaction.run("DELETE FROM page_parts WHERE stream = ?", {account.stream});
  apply_page(transaction, account.stream, account.bed, payload.append(packet.payload()), packet.flag("whole"), stored);
  account.whole_at = packet.flag("whole") ? stored : account.whole_at;
  // The writer has made the review that was deferred, if it had the events that asked for it.
  transaction.run(
      "UPDATE shares SET review_after = coalesce(review_after, ?) WHERE stream = ? AND review_from IS NOT NULL",
      {history, account.stream});
  transaction.run("UPDATE shares SET review_from = NULL, review_after = NULL WHERE stream = ? AND review_after < ?",
                  {account.stream, reviewed});
}

void Ledger::change_phase(Transaction& transaction, Account& account, Leases::Claim claim, Now now) {
  using enum Leases::Claim;
  if (claim == keep && account.phase == Phase::following) {
    account.phase = Phase::taking;
    account.draft = {random_name(), {Deflater().finish()}};
  } else if (claim == give_up && account.phase == Phase::holding) {
    account.phase = Phase::giving_up;
    // Time for a message that is on its way to be confirmed, so that the next holder need not repeat it.
    account.release_at = now.steady + 1s;
    transaction.run("UPDATE shares SET sendable = 0 WHERE stream = ?", {account.stream});
  } else if (claim == none || (claim == give_up) != (account.phase == Phase::giving_up)) {
    drop(transaction, account);
  }
}

void Ledger::drop(Transaction& transaction, Account& account) {
  const Phase phase = std::exchange(account.phase, Phase::following);
  account.draft.reset();
  if (phase == Phase::holding || phase == Phase::giving_up) {
    stop_holding(transaction, account.stream);
    log(LogLevel::info, "bed " + account.bed, "this hub no longer holds it");
  }
}

// Only the feed says that a part is stored. Sending it again is harmless, since it names the entry that it follows.
void Ledger::send(Account& account, Now now) {
  Draft& draft = *account.draft;
  if (const auto message = draft.call.poll(now)) {
    const JetStreamReply reply(*message);
    if (reply.actual_last && *reply.actual_last < account.seq) {
      // The last page has expired, and with it all that a new hub would need.
      account.seq = *reply.actual_last;
      account.whole_at.reset();
      draft.send_at = now.steady;
    } else if (!reply.failure.empty() && !reply.actual_last) {
      trouble_.report("the ledger cannot be written, so messages wait: " + reply.failure);
      draft.send_at = std::min(draft.send_at, now.steady + 500ms);
    }
  }
  if (now.steady >= draft.send_at) {
    const Json head = Json()
                          .set("hub", moorings_.hub_id)
                          .set("page", draft.id)
                          .set("part", Json::integer(draft.part))
                          .set("parts", Json::integer(draft.parts()))
                          .set("whole", Json::boolean(draft.reach != PageReach::changes))
                          .set("history", Json::integer(draft.history));
    const std::string_view part =
        std::string_view(draft.content.payload).substr(draft.part * page_part_size, page_part_size);
    draft.send_at = now.steady + 4s;
    draft.call = moorings_.bus.call(
        moorings_.inbox, conditional_write(moorings_.names.ledger(account.bed), pack(head, part), account.seq), now);
  }
}

}  // namespace ventgate::gateway
