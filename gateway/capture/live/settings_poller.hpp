#pragma once

#include <functional>
#include <string>

#include "ventgate/adapters/pb840_settings/reader.hpp"
#include "ventgate/gateway/capture/live/port_keeper.hpp"
#include "ventgate/gateway/capture/live/settings.hpp"
#include "ventgate/gateway/platform/base/log.hpp"

namespace ventgate::gateway {

// Asks the ventilator's second port for its settings, and passes on the replies that are whole.
class SettingsPoller {
 public:
  using Listener = std::function<void(std::string_view raw_reply, Now)>;

  SettingsPoller(const std::string& bed, const PollSettings& settings, PortOpener opener, Clock clock,
                 Listener listener);

  void poll(Now now);
  [[nodiscard]] const std::string& trouble() const { return trouble_.text(); }

 private:
  void receive(std::string_view bytes, Now now);

  adapters::SettingsCommand command_;
  Duration interval_;
  Listener listener_;
  adapters::SettingsReader reader_;
  Condition trouble_;
  Duration due_{};
  std::optional<Duration> unanswered_since_;
  bool heard_ = false;
  PortKeeper port_;
};

}  // namespace ventgate::gateway
