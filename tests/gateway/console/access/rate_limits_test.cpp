#include "ventgate/gateway/console/access/rate_limits.hpp"

#include <gmock/gmock.h>

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

int admitted_of_many(RateLimiter& limiter, const std::string& address, Duration now) {
  int admitted = 0;
  for (int request = 0; request < 100; ++request) {
    admitted += limiter.admits(address, 10, now) ? 1 : 0;
  }
  return admitted;
}

TEST(RateLimiter, EachAddressHasABurstOfFourSecondsAndThenItsRate) {
  RateLimiter limiter;
  EXPECT_EQ(admitted_of_many(limiter, "a", 0s), 40);
  EXPECT_EQ(admitted_of_many(limiter, "b", 0s), 40);
  EXPECT_EQ(admitted_of_many(limiter, "a", 1s), 10);
  EXPECT_EQ(admitted_of_many(limiter, "a", 1h), 40);
}

TEST(LoginThrottle, AfterFiveFailuresEachWaitDoublesUpToAQuarterOfAnHour) {
  LoginThrottle throttle;
  Duration now{};
  std::vector<double> waits_s;
  for (int guess = 0; guess < 16; ++guess) {
    const Duration wait = throttle.attempt("ann", "a", now);
    waits_s.push_back(to_seconds(wait));
    now += wait;
    if (wait > 0s) {
      EXPECT_EQ(throttle.attempt("ann", "a", now), 0s);
    }
  }
  EXPECT_THAT(waits_s, testing::ElementsAre(0, 0, 0, 0, 0, 2, 4, 8, 16, 32, 64, 128, 256, 512, 900, 900));
  EXPECT_EQ(throttle.attempt("ann", "b", now), 0s);
  EXPECT_EQ(throttle.attempt("bob", "a", now), 0s);
}

TEST(LoginThrottle, FailuresAreForgottenAfterAnHour) {
  LoginThrottle throttle;
  for (const Duration now : {0min, 61min}) {
    for (int guess = 0; guess < 5; ++guess) {
      EXPECT_EQ(throttle.attempt("ann", "a", now), 0s);
    }
    EXPECT_EQ(throttle.attempt("ann", "a", now), 2s);
  }
}

TEST(LoginThrottle, ANameOrAnAddressAloneWaitsAfterTwentyFailuresAndAMinuteAtMost) {
  for (const bool one_name : {true, false}) {
    LoginThrottle throttle;
    Duration now{};
    Duration wait{};
    for (int guess = 0; guess < 30; ++guess) {
      const std::string name = one_name ? "ann" : std::to_string(guess);
      const std::string address = one_name ? std::to_string(guess) : "a";
      wait = throttle.attempt(name, address, now);
      EXPECT_EQ(wait > 0s, guess >= 20) << guess;
      if (wait > 0s) {
        now += wait;
        throttle.attempt(name, address, now);
      }
    }
    EXPECT_EQ(wait, 1min);
  }
}

TEST(LoginThrottle, ASuccessClearsItsOwnFailuresButNotGuessesAtOthers) {
  LoginThrottle throttle;
  for (int guess = 0; guess < 20; ++guess) {
    EXPECT_EQ(throttle.attempt("ann", "a", 0s), 0s);
    throttle.forgive("ann", "a");
    EXPECT_EQ(throttle.attempt(std::to_string(guess), "a", 0s), 0s);
  }
  EXPECT_EQ(throttle.attempt("bob", "a", 0s), 2s);
}

}  // namespace
}  // namespace ventgate::gateway
