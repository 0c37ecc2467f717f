#pragma once

#include <memory>
#include <vector>

#include "ventgate/gateway/ehr/delivery/sender.hpp"
#include "ventgate/gateway/platform/threads/worker.hpp"
#include "ventgate/gateway/records/config/config.hpp"

namespace ventgate::gateway {

// A sending thread for each destination of one configuration, which must outlive it.
class Senders {
 public:
  Senders(const Config& config, Database& database, const Clock& clock, const LeaseCheck& has_lease);

  // New messages have been stored.
  void wake();
  // Gives the sends that are under way a second to end, and logs the counts. True if a message was set aside.
  bool stop();

 private:
  // Runs a sender on a thread of its own, so that a slow destination holds up no other and no bed.
  struct SenderThread {
    SenderThread(const DestinationConfig& destination, Database& database, Clock clock, LeaseCheck has_lease);

    std::unique_ptr<Transport> transport;
    Sender sender;
    Worker worker;
  };

  const Config& config_;
  std::vector<std::unique_ptr<SenderThread>> threads_;
};

}  // namespace ventgate::gateway
