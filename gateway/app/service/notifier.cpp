#include "ventgate/gateway/app/service/notifier.hpp"

#include <cerrno>
#include <charconv>
#include <cstddef>
#include <cstdlib>
#include <system_error>
#include <utility>

#include <fmt/format.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

namespace ventgate::gateway {
namespace {

std::string_view systemd_variable(const char* name) {
  const char* value = secure_getenv(name);
  return value == nullptr ? "" : value;
}

std::optional<Duration> watchdog_limit() {
  // A limit that names another process was inherited from it.
  const std::string_view watched = systemd_variable("WATCHDOG_PID");
  if (!watched.empty() && watched != std::to_string(getpid())) {
    return std::nullopt;
  }
  const std::string_view text = systemd_variable("WATCHDOG_USEC");
  std::int64_t microseconds = 0;
  const auto parsed = std::from_chars(text.data(), text.data() + text.size(), microseconds);
  if (parsed.ptr != text.data() + text.size() || microseconds <= 0) {
    return std::nullopt;
  }
  return std::chrono::microseconds{microseconds};
}

}  // namespace

Notifier::Notifier(Clock clock) : clock_(std::move(clock)), address_(systemd_variable("NOTIFY_SOCKET")) {
  if (address_.empty()) {
    return;
  }
  if ((address_[0] != '/' && address_[0] != '@') || address_.size() >= sizeof sockaddr_un::sun_path) {
    trouble_.report("NOTIFY_SOCKET is not the address of a Unix socket, so nothing is reported to it");
    return;
  }
  socket_ = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (socket_ < 0) {
    trouble_.report("cannot make a socket to report through: " + std::generic_category().message(errno));
  } else if (const auto limit = watchdog_limit()) {
    // More often than the customary half, so that one slow turn of the loop can take most of the limit.
    feed_every_ = *limit / 8;
  }
}

Notifier::~Notifier() {
  if (socket_ >= 0) {
    close(socket_);
  }
}

void Notifier::ready() { announce("READY=1"); }

void Notifier::reloading() {
  announce(fmt::format("RELOADING=1\nMONOTONIC_USEC={}", std::chrono::microseconds{clock_().steady}.count()));
}

void Notifier::stopping() { announce("STOPPING=1"); }

void Notifier::alive() {
  if (!unsent_state_.empty()) {
    announce(std::move(unsent_state_));
  }
  if (feed_every_) {
    if (const Duration now = clock_().steady; now >= feed_at_ && send("WATCHDOG=1")) {
      feed_at_ = now + *feed_every_;
    }
  }
}

void Notifier::announce(std::string state) { unsent_state_ = socket_ < 0 || send(state) ? "" : std::move(state); }

bool Notifier::send(std::string_view message) {
  sockaddr_un address{.sun_family = AF_UNIX};
  address_.copy(address.sun_path, address_.size());
  if (address_[0] == '@') {
    address.sun_path[0] = '\0';  // the abstract namespace
  }
  const auto length = static_cast<socklen_t>(offsetof(sockaddr_un, sun_path) + address_.size());
  if (sendto(socket_, message.data(), message.size(), MSG_NOSIGNAL, reinterpret_cast<sockaddr*>(&address), length) <
      0) {
    const std::string cause = std::generic_category().message(errno);
    trouble_.report(fmt::format("cannot report to {}: {}", address_, cause));
    return false;
  }
  trouble_.clear("reports arrive again");
  return true;
}

}  // namespace ventgate::gateway
