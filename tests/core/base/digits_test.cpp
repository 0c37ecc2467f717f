#include "ventgate/core/base/digits.hpp"

#include <limits>

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

namespace ventgate {
namespace {

template <int... Decimals>
bool is_written_as_formatted(double value, std::integer_sequence<int, Decimals...> /*each*/) {
  std::array<char, longest_value_text> text{};
  return ((std::string(text.data(), write_fixed<Decimals>(text.data(), value)) == format_fixed(value, Decimals)) &&
          ...);
}

bool is_written_as_formatted(double value) {
  return is_written_as_formatted(value, std::make_integer_sequence<int, 7>{});
}

RC_GTEST_PROP(WrittenNumbers, AreThoseOfFormatFixedAtAndBesideEveryTie, ()) {
  const auto digits = *rc::gen::inRange(-1'000'000'000'000'000LL, 1'000'000'000'000'000LL);
  for (std::int64_t divisor = 1; divisor <= 1'000'000'000'000'000; divisor *= 10) {
    const std::int64_t ending_in_five = digits / divisor * 10 + 5;
    for (int decimals = 0; decimals <= 7; ++decimals) {
      const double value = static_cast<double>(ending_in_five) / std::pow(10, decimals);
      RC_ASSERT(is_written_as_formatted(value));
      RC_ASSERT(is_written_as_formatted(std::nextafter(value, 0)));
      RC_ASSERT(is_written_as_formatted(std::nextafter(value, 2 * value)));
    }
  }
}

TEST(WrittenNumbers, AreThoseOfFormatFixedAtTheExtremes) {
  using Limits = std::numeric_limits<double>;
  for (const double value : {0.0, -0.0, -0.004, 999.9996, 1000.0, 1e6, 1e15, 0x1p52, 0x1p63, Limits::lowest(),
                             Limits::denorm_min(), Limits::infinity(), Limits::quiet_NaN()}) {
    EXPECT_TRUE(is_written_as_formatted(value)) << value;
  }
}

RC_GTEST_PROP(WrittenTimes, AreThoseOfFormatIsoAsTheClockGoesBackAndForth, (bool zoned)) {
  using namespace std::chrono_literals;
  Timestamp stamp{*from_civil({.year = *rc::gen::element(1, 1969, 1970, 2175, 9998), .month = 3}), zoned};
  IsoWriter writer;
  std::array<char, longest_value_text> text{};
  for (int i = 0; i < 30; ++i) {
    RC_ASSERT(std::string(text.data(), writer.write(text.data(), stamp)) == format_iso(stamp));
    stamp.time += *rc::gen::inRange(-30, 30) * *rc::gen::element<Duration>(1us, 1'234'567us, 1h);
  }
}

TEST(NearestWhole, RoundsAsTheLibraryDoes) {
  for (const double size : {0.0, 0.49999999999999994, 0.5, 1.5, 2.4999, 20'000.5, 0x1p52 - 0.5, 0x1p60}) {
    EXPECT_EQ(nearest_whole(size), std::llround(size));
    EXPECT_EQ(nearest_whole(-size), std::llround(-size));
  }
}

}  // namespace
}  // namespace ventgate
