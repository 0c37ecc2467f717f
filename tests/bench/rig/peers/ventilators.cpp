#include "peers/ventilators.hpp"

#include <algorithm>
#include <array>
#include <cerrno>

#include <sys/epoll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "ventgate/gateway/platform/base/clock.hpp"

namespace ventgate::bench {

Ventilators::Ventilators(std::size_t count, std::span<const Script> scripts) {
  for (std::size_t i = 0; i < count; ++i) {
    ventilators_.push_back({&scripts[i % scripts.size()], Socket::listen()});
  }
  thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
}

std::vector<int> Ventilators::ports() const {
  std::vector<int> ports(ventilators_.size());
  std::ranges::transform(ventilators_, ports.begin(), &Socket::port, &Ventilator::door);
  return ports;
}

std::vector<std::optional<Instant>> Ventilators::beginnings() const {
  const std::scoped_lock lock(mutex_);
  std::vector<std::optional<Instant>> times(ventilators_.size());
  std::ranges::transform(ventilators_, times.begin(), &Ventilator::began);
  return times;
}

Duration Ventilators::worst_delay() const {
  const std::scoped_lock lock(mutex_);
  return worst_delay_;
}

void Ventilators::run(const std::stop_token& stop) {
  const int doors = epoll_create1(EPOLL_CLOEXEC);
  for (std::size_t i = 0; i < ventilators_.size(); ++i) {
    epoll_event event{EPOLLIN, {.u64 = i}};
    epoll_ctl(doors, EPOLL_CTL_ADD, ventilators_[i].door.descriptor(), &event);
  }
  while (!stop.stop_requested()) {
    constexpr int wait_ms = 2;
    std::array<epoll_event, 512> knocks;
    const int count = epoll_wait(doors, knocks.data(), knocks.size(), wait_ms);
    const std::scoped_lock lock(mutex_);
    const Instant now = gateway::host_clock().wall;
    for (const epoll_event& knock : std::span(knocks).first(std::max(count, 0))) {
      Ventilator& ventilator = ventilators_[knock.data.u64];
      ventilator.cable = ventilator.door.accept();
      if (!ventilator.began) {
        // No two are in step.
        ventilator.began = ventilator.due = now + Duration{knock.data.u64 * 618'033 % 1'000'000};
      }
    }
    for (Ventilator& ventilator : ventilators_) {
      if (ventilator.due <= now) {
        speak(ventilator, now);
      }
    }
  }
  close(doors);
}

void Ventilators::speak(Ventilator& ventilator, Instant now) {
  const Script& script = *ventilator.script;
  worst_delay_ = std::max(worst_delay_, now - ventilator.due);
  const auto packets = std::min((now - *ventilator.began) / script.interval + 1, std::ssize(script.packet_ends));
  const std::size_t end = script.packet_ends[packets - 1];
  const ssize_t sent = ventilator.cable ? send(ventilator.cable.descriptor(), &script.bytes[ventilator.sent],
                                               end - ventilator.sent, MSG_DONTWAIT | MSG_NOSIGNAL)
                                        : 0;
  if (sent < 0 && errno != EAGAIN) {
    ventilator.cable = {};
  }
  ventilator.sent = ventilator.cable ? ventilator.sent + std::max<ssize_t>(sent, 0) : end;
  ventilator.due =
      ventilator.sent == script.bytes.size() ? Instant::max() : *ventilator.began + packets * script.interval;
}

}  // namespace ventgate::bench
