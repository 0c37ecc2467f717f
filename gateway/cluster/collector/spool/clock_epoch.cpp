#include "ventgate/gateway/cluster/collector/spool/clock_epoch.hpp"

#include "ventgate/gateway/cluster/exchange/packet.hpp"

namespace ventgate::gateway {
namespace {

// The collector's clock has not stepped, and is slewed by a twelfth at most, so a larger change is the hub's.
bool hub_clock_was_set(const ClockReading& before, const ClockReading& after) {
  const Duration slew = (after.at - before.at) / 10 + std::chrono::seconds{1};
  return std::chrono::abs(after.offset - before.offset) > slew + before.uncertainty + after.uncertainty;
}

}  // namespace

std::string encode_epoch(const ClockEpoch& epoch) {
  return pack(Json()
                  .set("id", epoch.id)
                  .set("boot", epoch.boot)
                  .set("base", wire_duration(epoch.base))
                  .set("synchronised", Json::boolean(epoch.synchronised))
                  .set("clock", spelling_of(epoch.clock))
                  .set("offset", wire_duration(epoch.offset))
                  .set("withheld_from", epoch.withheld_from ? to_string(*epoch.withheld_from) : "")
                  .set("withholds_breaths", Json::boolean(epoch.withholds_breaths))
                  .set("recording", epoch.recording)
                  .set("shift", wire_duration(epoch.shift))
                  .set("judged", wire_duration(epoch.judged)));
}

ClockEpoch decode_epoch(std::string_view text) {
  const Packet packet(text, text.size());
  const auto clock = parse_spelling<ClockEpoch::Clock>(packet["clock"].text());
  if (!clock) {
    Packet::refuse("clock");
  }
  return {packet.name("id"),
          std::string(packet["boot"].text()),
          Duration{packet.number("base")},
          packet.flag("synchronised"),
          *clock,
          packet.duration_if_any("offset"),
          parse_position(packet["withheld_from"].text()),
          packet.flag("withholds_breaths"),
          std::string(packet["recording"].text()),
          Duration{packet.number("shift")},
          Duration{packet.number("judged")}};
}

std::optional<bool> ClockReading::is_within(Duration limit) const {
  const Duration size = std::chrono::abs(offset);
  return size + uncertainty <= limit || size - uncertainty > limit ? std::optional{size <= limit} : std::nullopt;
}

ClockReading read_clock(Duration sent, Period handled, Duration arrived, Duration base) {
  const Duration out = sent + base - handled.start.time_since_epoch();
  const Duration back = arrived + base - handled.end.time_since_epoch();
  return {(out + back) / 2, std::chrono::abs(back - out) / 2, arrived};
}

void judge_open_epoch(ClockEpoch& epoch, const ClockReading& reading, const std::optional<ClockReading>& before,
                      Duration limit) {
  using enum ClockEpoch::Clock;
  const auto within = reading.is_within(limit);
  if (!within) {
    return;
  }
  if (*within && epoch.clock == out && epoch.recording.empty() && !(before && hub_clock_was_set(*before, reading))) {
    epoch.clock = wrong;
  } else if (const ClockEpoch::Clock verdict = *within ? good : out; verdict != epoch.clock) {
    epoch.clock = verdict;
    epoch.offset = reading.offset;
    epoch.judged = reading.at;
  }
}

void judge_closed_epoch(ClockEpoch& epoch, const ClockEpoch& open, const ClockReading& reading, Duration limit) {
  using enum ClockEpoch::Clock;
  if (epoch.clock == good || epoch.clock == wrong) {
    return;
  }
  const bool same_boot = !epoch.boot.empty() && epoch.boot == open.boot;
  const Duration offset = reading.offset + epoch.base - open.base;
  const bool was_right = same_boot ? std::chrono::abs(offset) <= limit : epoch.synchronised;
  const bool never_at_fault =
      epoch.clock == unchecked || (same_boot && hub_clock_was_set({epoch.offset.value_or(offset), {}, epoch.judged},
                                                                  {offset, reading.uncertainty, reading.at}));
  if (!epoch.recording.empty() || (was_right && never_at_fault)) {
    epoch.clock = good;
  } else if (reading.is_within(limit).value_or(false)) {
    // The verdict waits until the two clocks agree, since until then the hub's may be the wrong one.
    epoch.offset = epoch.clock == unchecked && same_boot ? offset : epoch.offset;
    epoch.clock = wrong;
  }
}

}  // namespace ventgate::gateway
