#pragma once

#include <cstdint>

#include "ventgate/core/base/time.hpp"

namespace ventgate::gateway {

// The limits apply to each bed's journal separately.
struct JournalSettings {
  Duration sync = std::chrono::seconds{5};  // the most that a power cut can take
  Duration keep = std::chrono::days{30};
  std::uint64_t keep_bytes = std::uint64_t{4000} * 1000 * 1000;  // about twice what those days take
};

}  // namespace ventgate::gateway
