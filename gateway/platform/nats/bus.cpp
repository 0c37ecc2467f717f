#include "ventgate/gateway/platform/nats/bus.hpp"

namespace ventgate::gateway {

void Mailbox::put(Incoming message) {
  constexpr std::size_t most_bytes = 32 << 20;
  const std::scoped_lock lock(mutex_);
  if (bytes_ < most_bytes) {
    bytes_ += sizeof message + message.body.size();
    messages_.push_back(std::move(message));
  }
}

std::vector<Incoming> Mailbox::take() {
  const std::scoped_lock lock(mutex_);
  bytes_ = 0;
  return std::exchange(messages_, {});
}

std::optional<Incoming> Call::poll(Now now) {
  if (!mailbox_) {
    return std::nullopt;
  }
  std::vector<Incoming> replies = mailbox_->take();
  if (replies.empty() && now.steady < deadline_) {
    return std::nullopt;
  }
  mailbox_.reset();
  return replies.empty() ? Incoming{.status = Incoming::timed_out} : std::move(replies.front());
}

}  // namespace ventgate::gateway
