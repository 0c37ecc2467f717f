#pragma once

#include <optional>
#include <string>

#include "ventgate/adapters/live/recorder.hpp"
#include "ventgate/gateway/capture/journal/journal.hpp"
#include "ventgate/gateway/capture/live/port_openers.hpp"
#include "ventgate/gateway/capture/live/settings_poller.hpp"
#include "ventgate/gateway/capture/source_state.hpp"

namespace ventgate::gateway {

// Records a ventilator's ports in its journal, and notes every gap. It knows no patient and no store.
class Capture {
 public:
  // Every time that it writes is after `floor`.
  Capture(const std::string& bed, const LiveSettings& settings, const PortOpeners& ports, Journal& journal,
          Instant floor, const Clock& clock);

  void poll(Now now);
  // Writes the time into the journal, so that windows can close. Call it only between breaths.
  void note_time(Now now);

  [[nodiscard]] SourceState state() const { return state_; }
  // What is wrong and what to do; empty if nothing is.
  [[nodiscard]] std::string trouble() const;
  // How long ago the last readable line arrived.
  [[nodiscard]] Duration quiet_for(Now now) const {
    return received_at_ ? now.steady - *received_at_ : Duration::max();
  }
  [[nodiscard]] Instant last_stamp() const { return recorder_.clock().last_stamp(); }

 private:
  void receive(std::string_view bytes, Now now);
  void diagnose(Now now);
  void diagnose_rate(Now now);
  void break_stream(std::string_view cause);
  [[nodiscard]] bool has_room() const;
  void flush(Now now);

  std::string subject_;
  Duration silence_;
  Journal& journal_;
  adapters::Recorder recorder_;
  Condition link_trouble_;
  Condition journal_trouble_;
  Condition clock_trouble_;
  Condition rate_trouble_;
  std::optional<double> wrong_rate_hz_;  // the rate that `rate_trouble_` reports
  SourceState state_ = SourceState::connecting;
  bool flowing_ = false;  // a readable line has arrived since the last gap
  Duration good_at_{};    // when the last readable line arrived, or the port opened
  std::optional<Duration> received_at_;
  Duration byte_at_{};
  Duration flushed_at_{};
  PortKeeper port_;
  std::optional<SettingsPoller> poller_;
};

}  // namespace ventgate::gateway
