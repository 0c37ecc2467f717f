#include "ventgate/gateway/cluster/collector/spool/clock_epoch.hpp"

#include <algorithm>
#include <array>

#include "ventgate/gateway/cluster/exchange/packet.hpp"

namespace ventgate::gateway {
namespace {

// In the order of Reel::Clock.
constexpr auto reel_clocks = std::to_array<std::string_view>({"unchecked", "good", "out", "wrong"});

// A time service slews a clock by a twelfth at most, and this one has not stepped. So it was the hub's that moved.
bool hub_clock_was_set(const ClockReading& before, const ClockReading& after) {
  const Duration slew = (after.at - before.at) / 10 + std::chrono::seconds{1};
  return std::chrono::abs(after.offset - before.offset) > slew + before.doubt + after.doubt;
}

}  // namespace

std::string encode_reel(const Reel& reel) {
  return pack(Json()
                  .set("id", reel.id)
                  .set("boot", reel.boot)
                  .set("base", wire_duration(reel.base))
                  .set("synchronised", Json::boolean(reel.synchronised))
                  .set("clock", reel_clocks.at(static_cast<std::size_t>(reel.clock)))
                  .set("offset", wire_duration(reel.offset))
                  .set("withheld_from", reel.withheld_from ? to_string(*reel.withheld_from) : "")
                  .set("withholds_breaths", Json::boolean(reel.withholds_breaths))
                  .set("recording", reel.recording)
                  .set("shift", wire_duration(reel.shift))
                  .set("judged", wire_duration(reel.judged)));
}

Reel decode_reel(std::string_view text) {
  const Packet packet(text, text.size());
  const auto* const clock = std::ranges::find(reel_clocks, packet["clock"].text());
  if (clock == reel_clocks.end()) {
    Packet::refuse("clock");
  }
  return {packet.name("id"),
          std::string(packet["boot"].text()),
          Duration{packet.number("base")},
          packet.flag("synchronised"),
          static_cast<Reel::Clock>(clock - reel_clocks.begin()),
          packet.duration_if_any("offset"),
          parse_position(packet["withheld_from"].text()),
          packet.flag("withholds_breaths"),
          std::string(packet["recording"].text()),
          Duration{packet.number("shift")},
          Duration{packet.number("judged")}};
}

std::optional<bool> ClockReading::is_within(Duration limit) const {
  const Duration size = std::chrono::abs(offset);
  return size + doubt <= limit || size - doubt > limit ? std::optional{size <= limit} : std::nullopt;
}

ClockReading read_clock(Duration sent, Period handled, Duration arrived, Duration base) {
  const Duration out = sent + base - handled.start.time_since_epoch();
  const Duration back = arrived + base - handled.end.time_since_epoch();
  return {(out + back) / 2, std::chrono::abs(back - out) / 2, arrived};
}

void judge_open_reel(Reel& reel, const ClockReading& reading, const std::optional<ClockReading>& before,
                     Duration limit) {
  using enum Reel::Clock;
  const auto within = reading.is_within(limit);
  if (!within) {
    return;
  }
  if (*within && reel.clock == out && reel.recording.empty() && !(before && hub_clock_was_set(*before, reading))) {
    reel.clock = wrong;
  } else if (const Reel::Clock verdict = *within ? good : out; verdict != reel.clock) {
    reel.clock = verdict;
    reel.offset = reading.offset;
    reel.judged = reading.at;
  }
}

void judge_closed_reel(Reel& reel, const Reel& open, const ClockReading& reading, Duration limit) {
  using enum Reel::Clock;
  if (reel.clock == good || reel.clock == wrong) {
    return;
  }
  const bool same_boot = !reel.boot.empty() && reel.boot == open.boot;
  const Duration offset = reading.offset + reel.base - open.base;
  const bool vouched_for = same_boot ? std::chrono::abs(offset) <= limit : reel.synchronised;
  const bool blameless =
      reel.clock == unchecked || (same_boot && hub_clock_was_set({reel.offset.value_or(offset), {}, reel.judged},
                                                                 {offset, reading.doubt, reading.at}));
  if (!reel.recording.empty() || (vouched_for && blameless)) {
    reel.clock = good;
  } else if (reading.is_within(limit).value_or(false)) {
    // Not before the two clocks agree, since it may be the hub's that is out.
    reel.offset = reel.clock == unchecked && same_boot ? offset : reel.offset;
    reel.clock = wrong;
  }
}

}  // namespace ventgate::gateway
