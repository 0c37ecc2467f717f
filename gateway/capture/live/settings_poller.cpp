#include "ventgate/gateway/capture/live/settings_poller.hpp"

#include <utility>

namespace ventgate::gateway {

SettingsPoller::SettingsPoller(const std::string& bed, const PollSettings& settings, PortOpener opener, Clock clock,
                               Listener listener)
    : command_(settings.command),
      interval_(settings.interval),
      listener_(std::move(listener)),
      trouble_("bed " + bed),
      port_(std::move(opener), settings.interval + std::chrono::minutes{1}, std::move(clock),
            {.received = [this](std::string_view bytes, Now now) { receive(bytes, now); },
             .lost = [this] { reader_ = {}; }}) {}

void SettingsPoller::poll(Now now) {
  constexpr Duration longest_answer = std::chrono::seconds{5};
  port_.poll(now);
  if (!port_.is_open()) {
    unanswered_since_.reset();
    if (!port_.failure().empty()) {
      trouble_.report("settings port: " + port_.failure());
    }
    return;
  }
  if (unanswered_since_ && now.steady - *unanswered_since_ > longest_answer) {
    unanswered_since_.reset();
    trouble_.report(
        heard_ ? "settings port: noise in place of a reply; check that `baud` matches the ventilator's"
               : "settings port: no reply; check the cable, `baud`, and that the ventilator's port is in DCI mode");
  }
  // A slow reply is not interrupted by the next request.
  if (now.steady >= due_ && !unanswered_since_) {
    due_ = now.steady + interval_;
    unanswered_since_ = now.steady;
    heard_ = false;
    port_.write(adapters::request_bytes(command_));
  }
}

void SettingsPoller::receive(std::string_view bytes, Now now) {
  heard_ = true;
  for (const adapters::SettingsReply& reply : reader_.feed(bytes)) {
    unanswered_since_.reset();
    if (reply.fault) {
      trouble_.report("settings port: a reply is rejected: " + *reply.fault);
    } else {
      trouble_.clear("settings arrive");
      listener_(reply.raw, now);
    }
  }
}

}  // namespace ventgate::gateway
