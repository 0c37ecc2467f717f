#include "ventgate/gateway/console/access/rate_limits.hpp"

#include <algorithm>
#include <array>

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

struct ThrottleRule {
  std::string key;
  int free_failures;
  Duration longest_wait;
};

std::array<ThrottleRule, 3> throttle_rules(const std::string& name, const std::string& address) {
  return {{{"both " + address + " " + name, 5, 15min}, {"name " + name, 20, 1min}, {"address " + address, 20, 1min}}};
}

}  // namespace

bool RateLimiter::admits(const std::string& address, int per_second, Duration now) {
  const std::scoped_lock lock(mutex_);
  std::erase_if(busy_until_, [&](const auto& entry) { return entry.second < now; });
  Duration& paid_until = busy_until_.try_emplace(address, now).first->second;
  if (paid_until - now >= 4s) {
    return false;
  }
  paid_until += Duration{1s} / per_second;
  return true;
}

Duration LoginThrottle::attempt(const std::string& name, const std::string& address, Duration now) {
  const std::scoped_lock lock(mutex_);
  std::erase_if(failures_, [&](const auto& entry) { return now - entry.second.last > 1h; });
  const auto rules = throttle_rules(name, address);
  Duration wait{};
  for (const ThrottleRule& rule : rules) {
    if (const auto found = failures_.find(rule.key);
        found != failures_.end() && found->second.count >= rule.free_failures) {
      const Duration doubled = 2s * (1 << std::min(found->second.count - rule.free_failures, 10));
      wait = std::max(wait, found->second.last + std::min(doubled, rule.longest_wait) - now);
    }
  }
  if (wait == Duration{}) {
    for (const ThrottleRule& rule : rules) {
      Failures& failures = failures_[rule.key];
      failures = {failures.count + 1, now};
    }
  }
  return wait;
}

void LoginThrottle::forgive(const std::string& name, const std::string& address) {
  const std::scoped_lock lock(mutex_);
  const auto [both, by_name, by_address] = throttle_rules(name, address);
  failures_.erase(both.key);
  // Only this attempt is taken back: signing in to one's own account must not erase guesses at another.
  --failures_[by_name.key].count;
  --failures_[by_address.key].count;
}

}  // namespace ventgate::gateway
