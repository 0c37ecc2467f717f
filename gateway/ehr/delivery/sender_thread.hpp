#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>
#include <thread>

#include "ventgate/gateway/ehr/delivery/sender.hpp"

namespace ventgate::gateway {

// Runs a sender on a thread of its own, so that a slow destination holds up no other and no bed.
class SenderThread {
 public:
  SenderThread(std::string destination, RetrySettings retry, Database& database, std::unique_ptr<Transport> transport,
               Clock clock, LeaseCheck has_lease = {});
  ~SenderThread();
  SenderThread(const SenderThread&) = delete;
  SenderThread& operator=(const SenderThread&) = delete;

  // New messages have been stored.
  void wake();

  // Starts nothing more.
  void ask_to_stop();
  // Lets a send that is under way finish until `deadline`, so that it need not be repeated, and then cancels it.
  void stop_by(std::chrono::steady_clock::time_point deadline);

  [[nodiscard]] const Sender& sender() const { return sender_; }

 private:
  void run();

  std::unique_ptr<Transport> transport_;
  Sender sender_;
  std::mutex mutex_;
  std::condition_variable changed_;
  bool woken_ = false;
  bool stopping_ = false;
  bool stopped_ = false;
  std::thread thread_;
};

}  // namespace ventgate::gateway
