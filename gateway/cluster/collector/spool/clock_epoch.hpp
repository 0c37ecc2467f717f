#pragma once

#include <optional>
#include <string>

#include "ventgate/gateway/cluster/exchange/bedside.hpp"

// An epoch is a stretch of a collector's journal in which its clock ran without a step. One comparison with a hub's
// clock therefore speaks for all of it.
namespace ventgate::gateway {

struct ClockEpoch {
  enum class Clock {
    unchecked,
    good,
    out,    // at the last comparison; the epoch waits
    wrong,  // for good: what was not published by then is withheld
  };

  std::string id;
  std::string boot;           // of the machine, since the steady clock starts anew with each
  Duration base{};            // the wall clock less the steady one
  bool synchronised = false;  // by the kernel's account
  Clock clock = Clock::unchecked;
  std::optional<Duration> offset;  // ahead of the hub
  std::optional<Position> withheld_from;
  bool withholds_breaths = false;
  std::string recording;  // the identity of a replay, whose times are its own
  Duration shift{};
  Duration judged{};  // when `offset` was found, by the steady clock

  bool operator==(const ClockEpoch&) const = default;
};

std::string encode_epoch(const ClockEpoch& epoch);
// Throws an input Error.
ClockEpoch decode_epoch(std::string_view text);

struct ClockReading {
  Duration offset{};  // of the collector, ahead of the hub
  Duration doubt{};   // half the time that the exchange spent on the way
  Duration at{};      // by the steady clock

  // Nothing if the doubt allows both.
  [[nodiscard]] std::optional<bool> is_within(Duration limit) const;
};

// As NTP does it. `base` is that of the epoch being recorded.
ClockReading read_clock(Duration sent, Period handled, Duration arrived, Duration base);

// Each gives the epoch its `clock` and `offset`.
void judge_open_epoch(ClockEpoch& epoch, const ClockReading& reading, const std::optional<ClockReading>& before,
                      Duration limit);
void judge_closed_epoch(ClockEpoch& epoch, const ClockEpoch& open, const ClockReading& reading, Duration limit);

}  // namespace ventgate::gateway
