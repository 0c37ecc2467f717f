#pragma once

#include <map>
#include <mutex>
#include <string>

#include "ventgate/core/base/time.hpp"

// Times are of the steady clock. Any thread may use these.
namespace ventgate::gateway {

// Each address may make so many requests a second, and save up for four seconds.
class RateLimiter {
 public:
  bool admits(const std::string& address, int per_second, Duration now);

 private:
  std::mutex mutex_;
  std::map<std::string, Duration> paid_until_;
};

// Makes each wrong password cost twice the wait of the last. One address guessing at one name is slowed soonest and
// most. A name or an address alone waits a minute at most, so that a stranger cannot lock a user out for long.
class LoginThrottle {
 public:
  // How long the caller must still wait. If that is zero the attempt counts as wrong from now on, so that attempts
  // made side by side gain nothing.
  Duration attempt(const std::string& name, const std::string& address, Duration now);
  void forgive(const std::string& name, const std::string& address);

 private:
  struct Misses {
    int count = 0;
    Duration last{};
  };

  std::mutex mutex_;
  std::map<std::string, Misses> misses_;
};

}  // namespace ventgate::gateway
