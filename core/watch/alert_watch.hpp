#pragma once

#include <deque>
#include <functional>
#include <map>
#include <variant>

#include "ventgate/core/summary/statistic.hpp"
#include "ventgate/core/watch/alert.hpp"
#include "ventgate/core/waveform/timeline.hpp"

namespace ventgate {

// One of the ventilator's own alarms, which has the name of its quantity.
struct AlarmRule {
  const Quantity* source = nullptr;  // a reading to send along
};

struct SilenceRule {
  enum class Port { waveform, settings };
  Port port = Port::waveform;
  Duration after{};
};

// A statistic of the latest breaths that is too high.
struct AdvisoryRule {
  const Quantity* quantity = nullptr;
  Statistic statistic = Statistic::median;
  Gauge gauge;
};

// Within the warm-up of a journal's reader, so that reading again gives the same signs.
constexpr Duration longest_advisory = std::chrono::minutes{10};

struct AlertRule {
  std::string name;
  std::variant<AlarmRule, SilenceRule, AdvisoryRule> condition;
};

struct Signs {
  std::vector<Sign> signs;
  std::optional<Instant> complete_until;  // no sign before this is still to come
};

// Reads the signs of alerts from a bed's data. Alarms and silences are passed on at once. Advisories are judged at
// ticks that align with the clock, once the engine has given all breaths before.
class AlertWatch {
 public:
  using Listener = std::function<void(Signs)>;

  // With `polled`, reports are expected before the first one has come.
  AlertWatch(std::vector<AlertRule> rules, Duration tick, bool polled, Listener listener);
  AlertWatch(const AlertWatch&) = delete;
  AlertWatch& operator=(const AlertWatch&) = delete;

  // Takes every frame of the engine, and every event after the engine has had it.
  void push(const Breath& breath) { windower_.push(breath); }
  void push(const WaveformEvent& event, std::optional<Instant> settled);

  // True if a clock mark at `time` would bring a sign or a tick.
  [[nodiscard]] bool waits_for_clock(Instant time) const;

 private:
  void take_report(const DeviceReport& report);
  void take_mark(Timestamp stamp);
  void reach(Instant time);
  void hear(SilenceRule::Port port, Instant time);
  void end();
  [[nodiscard]] std::optional<Instant> deadline_of(const AlertRule& rule) const;
  void note(Sign sign);
  void pass_on();
  void tick_until(Instant time);
  [[nodiscard]] std::optional<Sign> sign_at_tick(const AlertRule& rule) const;
  [[nodiscard]] std::optional<Sign> gauge(const std::string& name, const AdvisoryRule& rule) const;

  std::vector<AlertRule> rules_;
  Duration tick_;
  bool polled_;
  Duration reports_last_ = longest_advisory;  // after this without a report, no alarm is known to be active
  Listener listener_;
  Windower windower_;
  std::deque<Window> recent_;
  Timeline timeline_;
  std::map<SilenceRule::Port, Instant> heard_;
  std::map<std::string, Sign> latest_;
  std::vector<Sign> fresh_;
  std::optional<Instant> last_tick_;
  bool simulated_ = false;
};

}  // namespace ventgate
