#include "ventgate/gateway/app/analysis/ordered_output.hpp"

#include <gtest/gtest.h>

namespace ventgate::gateway {
namespace {

class OrderedJobs : public testing::Test {
 protected:
  std::string written;
  OrderedOutput output{[this](std::string_view text) { written += text; },
                       [this](std::string_view words) { written.append("[").append(words).append("]"); }, 4};
};

TEST_F(OrderedJobs, ComeOutInOrderHoweverTheyFinish) {
  output.add(2, "c");
  output.add(1, "b");
  output.finish(1, "B");
  output.add(0, "a");
  EXPECT_EQ(written, "a");
  output.finish(0, "A");
  EXPECT_EQ(written, "a[A]b[B]c");
  output.add(2, "d");
  output.finish(2, "C");
  EXPECT_EQ(written, "a[A]b[B]cd[C]");
  EXPECT_EQ(output.turn(), 3);
}

TEST_F(OrderedJobs, AreTooFarAheadOnlyWhileTooMuchIsHeld) {
  output.add(1, "bb");
  EXPECT_FALSE(output.is_too_far_ahead(1));
  output.finish(2, "CC");
  EXPECT_TRUE(output.is_too_far_ahead(1));
  EXPECT_FALSE(output.is_too_far_ahead(0));
  output.finish(0, "A");
  EXPECT_FALSE(output.is_too_far_ahead(3));
}

}  // namespace
}  // namespace ventgate::gateway
