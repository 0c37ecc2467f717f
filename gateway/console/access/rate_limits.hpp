#pragma once

#include <map>
#include <mutex>
#include <string>

#include "ventgate/core/base/time.hpp"

// `now` is read from the steady clock. Any thread may use these classes.
namespace ventgate::gateway {

// Each address may make `per_second` requests a second, with a burst of four seconds' worth.
class RateLimiter {
 public:
  bool admits(const std::string& address, int per_second, Duration now);

 private:
  std::mutex mutex_;
  std::map<std::string, Duration> busy_until_;  // when each address has its full burst again
};

// Makes each wrong password cost twice the wait of the last. One address guessing at one name is slowed soonest and
// most. A name or an address alone waits a minute at most, so that a stranger cannot lock a user out for long.
class LoginThrottle {
 public:
  // Returns how long the caller must still wait. If that is zero, the attempt counts as failed until `forgive` is
  // called, so that parallel attempts gain nothing.
  Duration attempt(const std::string& name, const std::string& address, Duration now);
  void forgive(const std::string& name, const std::string& address);

 private:
  struct Failures {
    int count = 0;
    Duration last{};
  };

  std::mutex mutex_;
  std::map<std::string, Failures> failures_;
};

}  // namespace ventgate::gateway
