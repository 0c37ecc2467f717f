#pragma once

#include <algorithm>
#include <chrono>
#include <random>

#include "ventgate/core/base/time.hpp"

namespace ventgate::gateway {

struct RetrySettings {
  Duration first = std::chrono::milliseconds{500};
  Duration longest = std::chrono::seconds{30};  // so that a receiver that is back soon gets its messages
};

// Gives waits that double. Each is cut by up to a quarter at random, so that many clients do not all retry at once.
class Backoff {
 public:
  explicit Backoff(RetrySettings settings) : settings_(settings), random_(std::random_device{}()) {}

  Duration next() {
    wait_ = std::min(std::max(settings_.first, 2 * wait_), settings_.longest);
    return wait_ - Duration{std::uniform_int_distribution<Duration::rep>(0, wait_.count() / 4)(random_)};
  }
  void reset() { wait_ = {}; }

 private:
  RetrySettings settings_;
  std::minstd_rand random_;
  Duration wait_{};
};

}  // namespace ventgate::gateway
