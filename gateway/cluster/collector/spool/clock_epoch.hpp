#pragma once

#include <optional>
#include <string>

#include "ventgate/gateway/cluster/exchange/bedside.hpp"
#include "ventgate/gateway/platform/base/spelling.hpp"

// An epoch is a stretch of a collector's journal in which its clock ran without a step. One comparison with a hub's
// clock therefore speaks for all of it.
namespace ventgate::gateway {

struct ClockEpoch {
  enum class Clock {
    unchecked,
    good,
    out,    // it was off at the last comparison, so the epoch is not published for now
    wrong,  // final: whatever had not been published is withheld
  };

  std::string id;
  std::string boot;           // the machine's boot id, since the steady clock restarts at each boot
  Duration base{};            // the wall clock less the steady one
  bool synchronised = false;  // the kernel has reported the clock as synchronised
  Clock clock = Clock::unchecked;
  std::optional<Duration> offset;  // how far the clock is ahead of the hub's
  std::optional<Position> withheld_from;
  bool withholds_breaths = false;
  std::string recording;  // the identity of a replay, whose times are its own
  Duration shift{};
  Duration judged{};  // when `offset` was found, by the steady clock

  bool operator==(const ClockEpoch&) const = default;
};

constexpr auto spellings(ClockEpoch::Clock /*any*/) {
  using enum ClockEpoch::Clock;
  return std::to_array<Spelling<ClockEpoch::Clock>>(
      {{unchecked, "unchecked"}, {good, "good"}, {out, "out"}, {wrong, "wrong"}});
}

std::string encode_epoch(const ClockEpoch& epoch);
// Throws an input Error.
ClockEpoch decode_epoch(std::string_view text);

struct ClockReading {
  Duration offset{};       // how far the collector's clock is ahead of the hub's
  Duration uncertainty{};  // half the time that the exchange spent on the way
  Duration at{};           // by the steady clock

  // Nothing if `doubt` is so large that the offset could lie on either side of the limit.
  [[nodiscard]] std::optional<bool> is_within(Duration limit) const;
};

// Compares the clocks by a report's round trip, as NTP does. `base` is that of the open epoch.
ClockReading read_clock(Duration sent, Period handled, Duration arrived, Duration base);

// Both update the epoch's `clock` and `offset` from a reading.
void judge_open_epoch(ClockEpoch& epoch, const ClockReading& reading, const std::optional<ClockReading>& before,
                      Duration limit);
void judge_closed_epoch(ClockEpoch& epoch, const ClockEpoch& open, const ClockReading& reading, Duration limit);

}  // namespace ventgate::gateway
