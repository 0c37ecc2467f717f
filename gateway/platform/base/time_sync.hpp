#pragma once

#include <optional>

#include <sys/timex.h>

namespace ventgate::gateway {

// Whether a time service keeps the host's clock, or nothing if the kernel will not say. The kernel's estimate of the
// error grows while nothing corrects the clock, and stops at 16 s. Its flag is no guide, as chrony may leave that set.
inline std::optional<bool> host_clock_is_synchronised() {
  constexpr long unknown_error_us = 16'000'000;
  timex state{};
  return adjtimex(&state) < 0 ? std::nullopt : std::optional{state.maxerror < unknown_error_us};
}

}  // namespace ventgate::gateway
