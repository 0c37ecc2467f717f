#pragma once

#include <span>

#include "ventgate/gateway/cluster/replication/hub_context.hpp"
#include "ventgate/gateway/records/config/config.hpp"
#include "ventgate/mapping/adt/event.hpp"

namespace ventgate::gateway {

// The patient history of a group. An event counts once it is in the stream, so every hub has them in one order.
class PatientReplication {
 public:
  explicit PatientReplication(const HubContext& context);

  // Blocks until JetStream has stored the events of one message, or throws a network Error. Any thread may call it.
  void publish(std::span<const mapping::PatientEvent> events, const Clock& clock) const;

  // Goes back to what the store has. This and `work` throw if the store fails.
  void load();
  // Records the events that have arrived. True if there were any.
  bool work(const Config& config, Now now);

  [[nodiscard]] const StreamFeed& feed() const { return feed_; }

 private:
  void offer_own_events(Now now);
  void load_offer(Transaction& transaction);

  const HubContext& context_;
  StreamFeed feed_;
  // The events of this store that the stream may lack: from before it was a hub, or lost by NATS.
  std::int64_t offered_ = 0;
  std::int64_t offer_until_ = 0;
  std::int64_t offering_ = 0;
  Call offer_;
};

}  // namespace ventgate::gateway
