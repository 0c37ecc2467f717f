#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "ventgate/gateway/platform/base/clock.hpp"
#include "ventgate/gateway/platform/base/log.hpp"

namespace ventgate::gateway {

// Tells systemd how the service is, by the protocol of sd_notify(3). Without $NOTIFY_SOCKET it does nothing.
// It never blocks and never throws, since charting matters more than being watched.
class Notifier {
 public:
  explicit Notifier(Clock clock);
  ~Notifier();
  Notifier(const Notifier&) = delete;
  Notifier& operator=(const Notifier&) = delete;

  void ready();
  // The service counts as reloading until the next `ready`.
  void reloading();
  void stopping();
  // Feeds the watchdog when that is due. Only the event loop may call it, so that a stuck loop gets a restart.
  void alive();

 private:
  void announce(std::string state);
  bool send(std::string_view message);

  Clock clock_;
  std::string address_;
  int socket_ = -1;
  std::optional<Duration> feed_every_;
  Duration feed_at_{};
  std::string unsent_state_;
  Condition trouble_{"systemd"};
};

}  // namespace ventgate::gateway
