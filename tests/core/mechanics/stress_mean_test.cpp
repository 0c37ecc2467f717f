#include "ventgate/core/mechanics/stress_mean.hpp"

#include <gtest/gtest.h>

namespace ventgate {
namespace {

using namespace std::chrono_literals;

std::optional<double> agreed_mean(std::initializer_list<StressFit> fits) {
  StressMean recent;
  for (const StressFit& fit : fits) {
    recent.add(fit, {});
  }
  return recent.of_agreeing({});
}

TEST(StressMean, NeedsThreeRecentBreathsThatAgreeAtOneFlow) {
  EXPECT_EQ(agreed_mean({{0s, 0.9375, 30}, {4s, 1, 30}, {8s, 1.0625, 30.5}}), 1);
  EXPECT_EQ(agreed_mean({{0s, 1, 30}, {4s, 1, 30}}), std::nullopt);
  EXPECT_EQ(agreed_mean({{0s, 1, 30}, {4s, 1, 30}, {120s, 1, 30}}), std::nullopt);
  EXPECT_EQ(agreed_mean({{0s, 1, 30}, {4s, 1, 36}, {8s, 1, 42}}), std::nullopt);
  EXPECT_EQ(agreed_mean({{0s, 0.12, 30}, {4s, 1, 30}, {8s, 1.78, 30}}), std::nullopt);
}

TEST(StressMean, LeavesOutAStrayBreathButIsNoneAmongMany) {
  EXPECT_EQ(agreed_mean({{0s, 1, 30}, {4s, 1, 30}, {8s, 1, 30}, {12s, 1.8, 30}}), 1);
  EXPECT_EQ(agreed_mean({{0s, 1, 30}, {4s, 1, 30}, {8s, 1, 30}, {12s, 1.8, 30}, {16s, 0.4, 30}}), std::nullopt);
}

}  // namespace
}  // namespace ventgate
