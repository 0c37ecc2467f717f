#include "ventgate/core/watch/alert_watch.hpp"

#include <algorithm>
#include <utility>

#include "ventgate/core/base/overloaded.hpp"

namespace ventgate {
namespace {

using Port = SilenceRule::Port;

template <class Value>
std::optional<Value> reading_of(const DeviceReport& report, std::string_view quantity) {
  const auto found = std::ranges::find(report.readings, quantity, &Reading::quantity);
  const Value* value = found == report.readings.end() ? nullptr : std::get_if<Value>(&found->value);
  return value == nullptr ? std::nullopt : std::optional{*value};
}

// Nothing for NORMAL, and for RESET, which says that the cause has passed.
std::optional<AlertPriority> priority_of(const std::string& word) {
  using enum AlertPriority;
  static const std::map<std::string, AlertPriority> words{
      {"ALARM", unstated}, {"LOW", low}, {"MEDIUM", medium}, {"HIGH", high}};
  const auto found = words.find(word);
  return found == words.end() ? std::nullopt : std::optional{found->second};
}

}  // namespace

AlertWatch::AlertWatch(std::vector<AlertRule> rules, Duration tick, bool polled, Listener listener)
    : rules_(std::move(rules)),
      tick_(tick),
      polled_(polled),
      listener_(std::move(listener)),
      windower_(tick, [this](Window window) { recent_.push_back(std::move(window)); }) {
  for (const AlertRule& rule : rules_) {
    const auto* silence = std::get_if<SilenceRule>(&rule.condition);
    reports_last_ = silence != nullptr && silence->port == Port::settings ? silence->after : reports_last_;
  }
}

void AlertWatch::push(const WaveformEvent& event, std::optional<Instant> settled) {
  std::visit(Overloaded{[&](const StreamStart& start) { timeline_.set_rate(start.rate_hz); },
                        [&](const ClockMark& mark) { take_mark(mark.stamp); },
                        [&](const ClockLost&) { timeline_.forget_clock(); },
                        [&](const Gap& gap) { timeline_.skip(gap.missing); },
                        [&](const BreathStart& start) {
                          // Only a breath ends a silence: the samples before it have no time of their own.
                          if (const auto now = timeline_.now()) {
                            reach(now->time);
                            simulated_ = start.simulated;
                            hear(Port::waveform, now->time);
                          }
                        },
                        [&](const Samples& samples) {
                          timeline_.advance(samples.flow_l_min.size());
                          if (const auto now = timeline_.now()) {
                            heard_[Port::waveform] = now->time;
                          }
                        },
                        [&](const DeviceReport& report) { take_report(report); }, [](const auto&) {}},
             event);
  pass_on();
  if (settled) {
    tick_until(*settled);
  }
  if (std::holds_alternative<StreamEnd>(event)) {
    end();
  }
}

bool AlertWatch::waits_for_clock(Instant time) const {
  return (last_tick_ && *last_tick_ + tick_ <= time) || std::ranges::any_of(rules_, [&](const AlertRule& rule) {
           return deadline_of(rule).value_or(Instant::max()) <= time;
         });
}

void AlertWatch::take_report(const DeviceReport& report) {
  simulated_ = simulated_ || report.simulated;
  hear(Port::settings, report.time);
  const bool silenced = reading_of<std::string>(report, "alarm_silence") == "ON";
  for (const AlertRule& rule : rules_) {
    const auto* alarm = std::get_if<AlarmRule>(&rule.condition);
    if (const auto word = alarm != nullptr ? reading_of<std::string>(report, rule.name) : std::nullopt) {
      const auto priority = priority_of(*word);
      note({.alert = rule.name,
            .time = report.time,
            .raised = priority.has_value(),
            .priority = priority.value_or(AlertPriority::unstated),
            .silenced = silenced,
            .simulated = report.simulated,
            .value = alarm->source != nullptr ? reading_of<double>(report, alarm->source->name) : std::nullopt});
    }
  }
}

void AlertWatch::take_mark(Timestamp stamp) {
  timeline_.mark(stamp);
  Instant& heard = heard_.try_emplace(Port::waveform, stamp.time).first->second;
  heard = std::min(heard, stamp.time);
  if (polled_) {
    heard_.try_emplace(Port::settings, stamp.time);
  }
  reach(stamp.time);
}

void AlertWatch::reach(Instant time) {
  for (const AlertRule& rule : rules_) {
    if (const auto deadline = deadline_of(rule); deadline && *deadline <= time) {
      const bool silence = std::holds_alternative<SilenceRule>(rule.condition);
      note({.alert = rule.name, .time = *deadline, .raised = silence, .simulated = simulated_});
    }
  }
}

void AlertWatch::hear(Port port, Instant time) {
  heard_[port] = time;
  for (const AlertRule& rule : rules_) {
    if (const auto* silence = std::get_if<SilenceRule>(&rule.condition); silence != nullptr && silence->port == port) {
      note({.alert = rule.name, .time = time});
    }
  }
}

// A recording that has ended leaves nothing active.
void AlertWatch::end() {
  const auto now = timeline_.now();
  if (!now) {
    return;
  }
  tick_until(now->time);
  for (const AlertRule& rule : rules_) {
    const auto* advisory = std::get_if<AdvisoryRule>(&rule.condition);
    fresh_.push_back({.alert = rule.name,
                      .time = std::max(now->time, *last_tick_) + Duration{1},
                      .gauge = advisory != nullptr ? std::optional{advisory->gauge} : std::nullopt});
  }
  pass_on();
}

// When a silence begins, or an alarm is no longer known, if nothing more is heard.
std::optional<Instant> AlertWatch::deadline_of(const AlertRule& rule) const {
  const auto latest = latest_.find(rule.name);
  const bool raised = latest != latest_.end() && latest->second.raised;
  if (const auto* silence = std::get_if<SilenceRule>(&rule.condition)) {
    const auto heard = heard_.find(silence->port);
    return raised || heard == heard_.end() ? std::nullopt : std::optional{heard->second + silence->after};
  }
  return raised ? std::optional{heard_.at(Port::settings) + reports_last_} : std::nullopt;
}

void AlertWatch::note(Sign sign) {
  sign.time = std::max(sign.time, last_tick_.value_or(sign.time));
  const auto [latest, first] = latest_.try_emplace(sign.alert, sign);
  if (first || !sign.adds_nothing_to(latest->second)) {
    // An alert has one sign an instant.
    sign.time = first ? sign.time : std::max(sign.time, latest->second.time + Duration{1});
    latest->second = sign;
    fresh_.push_back(std::move(sign));
  }
}

void AlertWatch::pass_on() {
  if (!fresh_.empty()) {
    listener_({std::exchange(fresh_, {}), std::nullopt});
  }
}

void AlertWatch::tick_until(Instant time) {
  windower_.close_until(time);
  while (last_tick_ < windower_.closed_until()) {
    // Time without breaths passes in one step.
    last_tick_ = !last_tick_ || recent_.empty() ? windower_.closed_until()
                                                : std::max(*last_tick_ + tick_, recent_.front().period.end);
    Signs batch{.complete_until = last_tick_};
    for (const AlertRule& rule : rules_) {
      if (auto sign = sign_at_tick(rule)) {
        batch.signs.push_back(std::move(*sign));
      }
    }
    std::erase_if(recent_, [&](const Window& window) { return window.period.end <= *last_tick_ - longest_advisory; });
    listener_(std::move(batch));
  }
}

std::optional<Sign> AlertWatch::sign_at_tick(const AlertRule& rule) const {
  if (const auto* advisory = std::get_if<AdvisoryRule>(&rule.condition)) {
    return gauge(rule.name, *advisory);
  }
  // The rest is said again, for a destination that is newer than the alert and for a port that was taken out of use.
  const auto* silence = std::get_if<SilenceRule>(&rule.condition);
  if (silence != nullptr && !heard_.contains(silence->port)) {
    return Sign{.alert = rule.name, .time = *last_tick_};
  }
  const auto latest = latest_.find(rule.name);
  if (latest == latest_.end() || !latest->second.raised || latest->second.time >= *last_tick_) {
    return std::nullopt;
  }
  Sign again = latest->second;
  again.time = *last_tick_;
  again.value.reset();
  return again;
}

std::optional<Sign> AlertWatch::gauge(const std::string& name, const AdvisoryRule& rule) const {
  Window span{.period = {*last_tick_ - rule.gauge.over, *last_tick_}};
  for (const Window& window : recent_) {
    append(span, slice(window, span.period));
  }
  Sign sign{.alert = name, .time = *last_tick_, .simulated = span.simulated(), .gauge = rule.gauge};
  // A few breaths show nothing sustained.
  if (span.tally().duration * 2 >= rule.gauge.over) {
    grade_volumes(span, 1, {});
    if (const auto values = chart_values(span, *rule.quantity, rule.statistic); !values.empty()) {
      sign.value = std::get<double>(values.back().value);
    } else if (rule.quantity->under_leak != UnderLeak::unchanged && span.tally().corrected > 0) {
      // A volume that a leak leaves in doubt neither starts an advisory nor ends one.
      return std::nullopt;
    }
  }
  return sign;
}

}  // namespace ventgate
