#include "ventgate/gateway/ehr/delivery/sender_thread.hpp"

#include <utility>

namespace ventgate::gateway {

SenderThread::SenderThread(std::string destination, RetrySettings retry, Database& database,
                           std::unique_ptr<Transport> transport, Clock clock, LeaseCheck has_lease)
    : transport_(std::move(transport)),
      sender_(std::move(destination), retry, database, *transport_, std::move(clock), std::move(has_lease)),
      thread_([this] { run(); }) {}

SenderThread::~SenderThread() { stop_by(std::chrono::steady_clock::now()); }

void SenderThread::wake() {
  const std::lock_guard lock(mutex_);
  woken_ = true;
  changed_.notify_all();
}

void SenderThread::ask_to_stop() {
  const std::lock_guard lock(mutex_);
  stopping_ = true;
  changed_.notify_all();
}

void SenderThread::stop_by(std::chrono::steady_clock::time_point deadline) {
  if (!thread_.joinable()) {
    return;
  }
  ask_to_stop();
  {
    std::unique_lock lock(mutex_);
    changed_.wait_until(lock, deadline, [&] { return stopped_; });
  }
  transport_->cancel();
  thread_.join();
}

void SenderThread::run() {
  std::unique_lock lock(mutex_);
  while (!stopping_) {
    woken_ = false;
    lock.unlock();
    const Duration pause = sender_.step() ? Duration::zero() : sender_.pause();
    lock.lock();
    changed_.wait_for(lock, pause, [&] { return woken_ || stopping_; });
  }
  stopped_ = true;
  changed_.notify_all();
}

}  // namespace ventgate::gateway
