#pragma once

#include <chrono>
#include <functional>

#include "ventgate/core/base/time.hpp"

namespace ventgate::gateway {

using Clock = std::function<Now()>;

inline Now host_clock() {
  using std::chrono::floor;
  return {floor<Duration>(std::chrono::system_clock::now()),
          floor<Duration>(std::chrono::steady_clock::now().time_since_epoch())};
}

}  // namespace ventgate::gateway
