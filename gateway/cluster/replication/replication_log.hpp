#pragma once

#include <map>
#include <optional>
#include <string>

#include "ventgate/gateway/cluster/leases/leases.hpp"
#include "ventgate/gateway/cluster/replication/batch.hpp"
#include "ventgate/gateway/cluster/replication/hub_context.hpp"
#include "ventgate/gateway/platform/base/log.hpp"

namespace ventgate::gateway {

class Packet;

// Each bed has a log in NATS of what has been charted, held and delivered. The hub that holds the bed adds batches of
// rows, and the other hubs copy them. A message is sent only once it is in the log, and a batch is stored only if its
// writer has seen the last one. So a successor knows all that a receiver may have, and its first batch shuts the old
// holder out. `read` and `write` throw if the store fails, and `load` must then be called first.
class ReplicationLog {
 public:
  explicit ReplicationLog(const HubContext& context);

  // Goes back to what the store has, with every bed followed.
  void load();
  // Applies the batches that have arrived, and returns true if there were any. `history` is how far this hub has read
  // the patients' stream, or nothing if it has not reached the end.
  bool read(std::optional<std::int64_t> history, Now now);
  // Takes and gives up beds as the leases say, and adds batches.
  void write(Leases& leases, std::int64_t history, Duration snapshot_every, Now now);

  // A number that is new each time that this hub takes the bed. It is 0 while the hub may not chart it.
  [[nodiscard]] std::uint64_t tenure(const std::string& bed) const;
  // True if the log has all that this hub has done.
  [[nodiscard]] bool is_up_to_date() const { return up_to_date_; }
  [[nodiscard]] const StreamFeed& feed() const { return feed_; }
  [[nodiscard]] const std::string& trouble() const { return trouble_.text(); }

 private:
  enum class Phase { following, taking, holding, giving_up };
  struct PendingBatch {
    std::string id;
    BatchContent content;
    BatchScope scope = BatchScope::changes;
    std::int64_t history = 0;
    std::int64_t part = 0;  // the next to be stored
    Call call;
    Duration send_at{};

    [[nodiscard]] std::int64_t parts() const;
  };
  struct BedReplica {
    std::string bed;
    StreamId stream = 0;
    std::int64_t seq = 0;  // the sequence number of the log's last entry
    std::optional<Instant> snapshot_at;
    bool needs_full_history = false;  // NATS has lost the log, and this store can fill it again
    Phase phase = Phase::following;
    std::uint64_t tenure = 0;
    Duration release_at{};
    std::optional<PendingBatch> pending;
  };

  BedReplica& replica_of(Transaction& transaction, const std::string& bed);
  static void prepare_batch(Transaction& transaction, BedReplica& replica, BatchScope scope, std::int64_t history);
  void take_entry(Transaction& transaction, BedReplica& replica, const StreamEntry& entry,
                  std::optional<std::int64_t> history, Now now);
  void take_own_part(Transaction& transaction, BedReplica& replica, Instant stored);
  static void follow_batch(Transaction& transaction, BedReplica& replica, const Packet& packet, Instant stored,
                           std::optional<std::int64_t> history);
  static void change_phase(Transaction& transaction, BedReplica& replica, Leases::Duty duty, Now now);
  static void drop(Transaction& transaction, BedReplica& replica);
  void send(BedReplica& replica, Now now);

  const HubContext& context_;
  StreamFeed feed_;
  std::map<std::string, BedReplica> replicas_;
  std::uint64_t tenures_ = 0;
  bool up_to_date_ = true;
  Condition trouble_{"hub"};
};

}  // namespace ventgate::gateway
