#include "ventgate/gateway/ehr/delivery/sender_thread.hpp"

#include <utility>

namespace ventgate::gateway {

CourierThread::CourierThread(std::string destination, RetrySettings retry, Database& database,
                             std::unique_ptr<Link> link, Clock clock, LeaseCheck has_lease)
    : link_(std::move(link)),
      courier_(std::move(destination), retry, database, *link_, std::move(clock), std::move(has_lease)),
      thread_([this] { run(); }) {}

CourierThread::~CourierThread() { stop_by(std::chrono::steady_clock::now()); }

void CourierThread::wake() {
  const std::lock_guard lock(mutex_);
  woken_ = true;
  changed_.notify_all();
}

void CourierThread::ask_to_stop() {
  const std::lock_guard lock(mutex_);
  stopping_ = true;
  changed_.notify_all();
}

void CourierThread::stop_by(std::chrono::steady_clock::time_point deadline) {
  if (!thread_.joinable()) {
    return;
  }
  ask_to_stop();
  {
    std::unique_lock lock(mutex_);
    changed_.wait_until(lock, deadline, [&] { return stopped_; });
  }
  link_->cancel();
  thread_.join();
}

void CourierThread::run() {
  std::unique_lock lock(mutex_);
  while (!stopping_) {
    woken_ = false;
    lock.unlock();
    const Duration pause = courier_.step() ? Duration::zero() : courier_.pause();
    lock.lock();
    changed_.wait_for(lock, pause, [&] { return woken_ || stopping_; });
  }
  stopped_ = true;
  changed_.notify_all();
}

}  // namespace ventgate::gateway
