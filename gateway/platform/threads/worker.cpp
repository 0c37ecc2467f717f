#include "ventgate/gateway/platform/threads/worker.hpp"

namespace ventgate::gateway {

void Worker::wake() {
  const std::scoped_lock lock(mutex_);
  ++wakes_;
  changed_.notify_all();
}

bool Worker::caught_up() const {
  const std::scoped_lock lock(mutex_);
  return wakes_served_ == wakes_;
}

void Worker::ask_to_stop() {
  const std::scoped_lock lock(mutex_);
  stopping_ = true;
  changed_.notify_all();
}

void Worker::stop_by(std::chrono::steady_clock::time_point deadline) {
  if (thread_.valid()) {
    ask_to_stop();
    thread_.wait_until(deadline);
    job_.cancel();
    thread_.get();
  }
}

void Worker::run() noexcept {
  std::unique_lock lock(mutex_);
  while (!stopping_) {
    const std::int64_t wakes = wakes_;
    lock.unlock();
    const Duration pause = job_.step(wakes != wakes_served_);
    lock.lock();
    wakes_served_ = wakes;
    changed_.wait_for(lock, pause, [&] { return wakes_ != wakes || stopping_; });
  }
  lock.unlock();
  job_.finish();
}

}  // namespace ventgate::gateway
