#pragma once

#include <optional>

#include <sys/timex.h>

namespace ventgate::gateway {

// Says whether a time service keeps the host's clock, or nothing if the kernel will not say. The kernel's estimate of
// the error grows to 16 s while nothing corrects the clock. STA_UNSYNC is no guide, as chrony may leave it set.
inline std::optional<bool> host_clock_is_synchronised() {
  constexpr long unknown_error_us = 16'000'000;
  timex state{};
  return adjtimex(&state) < 0 ? std::nullopt : std::optional{state.maxerror < unknown_error_us};
}

}  // namespace ventgate::gateway
