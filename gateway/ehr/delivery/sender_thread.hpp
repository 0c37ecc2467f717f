#pragma once

#include <memory>

#include "ventgate/gateway/ehr/delivery/sender.hpp"
#include "ventgate/gateway/platform/threads/worker.hpp"

namespace ventgate::gateway {

// Runs a sender on a thread of its own, so that a slow destination holds up no other and no bed.
class SenderThread {
 public:
  SenderThread(std::string destination, RetrySettings retry, Database& database, std::unique_ptr<Transport> transport,
               Clock clock, LeaseCheck has_lease = {})
      : transport_(std::move(transport)),
        sender_(std::move(destination), retry, database, *transport_, std::move(clock), std::move(has_lease)) {}

  // Call it when new messages have been stored.
  void wake() { worker_.wake(); }
  void ask_to_stop() { worker_.ask_to_stop(); }
  // Lets a send that is under way finish until `deadline`, so that it need not be repeated, and then cancels it.
  void stop_by(std::chrono::steady_clock::time_point deadline) { worker_.stop_by(deadline); }

  [[nodiscard]] const Sender& sender() const { return sender_; }

 private:
  std::unique_ptr<Transport> transport_;
  Sender sender_;
  Worker worker_{{.step = [this](bool /*woken*/) { return sender_.step() ? Duration::zero() : sender_.pause(); },
                  .cancel = [this] { transport_->cancel(); }}};
};

}  // namespace ventgate::gateway
