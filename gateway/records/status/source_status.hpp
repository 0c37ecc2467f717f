#pragma once

#include <optional>
#include <string>

#include "ventgate/core/base/time.hpp"
#include "ventgate/gateway/capture/source_state.hpp"

namespace ventgate::gateway {

// Which collector and hub a shared bed's waveform passes through. What is not known is empty.
struct BedRoute {
  std::string hub;  // that holds the bed
  std::string collector;
  std::optional<Duration> clock_offset;  // of the collector, ahead of that hub
  std::optional<Duration> lag;           // of this hub's copy behind the collector's journal

  bool operator==(const BedRoute&) const = default;
};

struct SourceStatus {
  std::string source;  // its type in the configuration
  SourceState state = SourceState::unknown;
  std::string trouble;  // what is wrong and what to do; empty if nothing is
  std::optional<Instant> last_breath;
  std::optional<BedRoute> route;

  bool operator==(const SourceStatus&) const = default;
};

}  // namespace ventgate::gateway
