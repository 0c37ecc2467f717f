#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <future>
#include <mutex>

#include "ventgate/core/base/time.hpp"

namespace ventgate::gateway {

// Repeats a step on a thread of its own. Declare it after the members that the step uses, so that it stops first.
class Worker {
 public:
  struct Job {
    // Returns how long to pause, and does not throw. `woken` is true for the first step and the first after a wake().
    std::function<Duration(bool woken)> step;
    std::function<void()> cancel = [] {};  // the thread that stops the worker calls it to end a blocking call
    std::function<void()> finish = [] {};  // runs on the worker's thread after the last step
  };

  explicit Worker(Job job) : job_(std::move(job)), thread_(std::async(std::launch::async, [this] { run(); })) {}
  ~Worker() { stop_by(std::chrono::steady_clock::now()); }

  // Ends the pause. If a step is under way, another follows it at once.
  void wake();
  // True if the start, and every wake(), has been followed by a whole step.
  [[nodiscard]] bool caught_up() const;

  // No further step starts. It does not wait.
  void ask_to_stop();
  [[nodiscard]] bool stopping() const { return stopping_; }
  // Lets the job go on until `deadline`, then cancels it and waits for the thread to end.
  void stop_by(std::chrono::steady_clock::time_point deadline);

 private:
  void run() noexcept;

  Job job_;
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::int64_t wakes_ = 1;  // the start counts as one
  std::int64_t wakes_served_ = 0;
  std::atomic<bool> stopping_ = false;
  std::future<void> thread_;
};

}  // namespace ventgate::gateway
