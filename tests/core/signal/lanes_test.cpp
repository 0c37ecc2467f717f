#include "ventgate/core/signal/lanes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

namespace ventgate {
namespace {

TEST(Lanes, FindOneOddValueAtAnyPlaceOfAnyLength) {
  for (std::size_t size = 1; size <= 26; ++size) {
    for (std::size_t place = 0; place < size; ++place) {
      std::vector<double> values(size, 1);
      EXPECT_TRUE(all_within(values, 1, 1));
      values[place] = -1;
      EXPECT_EQ(first_negative(values, 0), place);
      EXPECT_EQ(first_negative(values, place + 1), size);
      for (const double odd : {0.5, 2.0, std::numeric_limits<double>::quiet_NaN()}) {
        values[place] = odd;
        EXPECT_FALSE(all_within(values, 1, 1)) << odd << " at " << place << " of " << size;
      }
    }
  }
}

RC_GTEST_PROP(Lanes, AgreeWithTheStandardAlgorithms, ()) {
  const auto number = rc::gen::cast<double>(rc::gen::inRange(-500, 500));
  auto values = *rc::gen::nonEmpty(rc::gen::container<std::vector<double>>(number));
  if (*rc::gen::arbitrary<bool>()) {
    values.insert(values.begin() + *rc::gen::inRange<std::ptrdiff_t>(1, 1 + std::ssize(values)), std::nan(""));
  }
  const double limit = *rc::gen::elementOf(values);
  RC_ASSERT(lowest_of(values) == std::ranges::min(values));
  const auto place_of = [&](auto test) {
    return static_cast<std::size_t>(std::ranges::find_if(values, test) - values.begin());
  };
  RC_ASSERT(first_positive(values, 0) == place_of([](double value) { return value > 0; }));
  RC_ASSERT(first_negative(values, 0) == place_of([](double value) { return value < 0; }));
  const double total = std::accumulate(values.begin(), values.end(), 0.0);
  const Extent extent = extent_of(values);
  RC_ASSERT(std::isnan(extent.total) == std::isnan(total));
  RC_ASSERT(std::isnan(total) || (extent.total == total && extent.lowest == std::ranges::min(values) &&
                                  extent.highest == std::ranges::max(values)));
  RC_ASSERT(highest_of(values) == std::ranges::max(values));
  RC_ASSERT(static_cast<std::ptrdiff_t>(count_above(values, limit)) ==
            std::ranges::count_if(values, [&](double value) { return value > limit; }));
}

}  // namespace
}  // namespace ventgate
