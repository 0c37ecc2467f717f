#include <gtest/gtest.h>

#include "ventgate/core/summary/statistic.hpp"

namespace ventgate {
namespace {

using namespace std::chrono_literals;

Window leaking_window(std::initializer_list<double> volumes_ml, double leak_l_min = 8) {
  Window window;
  for (const double ml : volumes_ml) {
    window.breaths.push_back({.start = Timestamp{},
                              .measured = {.i_time = 1s, .e_time = 2s, .tvi_ml = ml, .tve_ml = 100},
                              .corrected = LeakCorrection{leak_l_min, ml}});
  }
  return window;
}

std::optional<double> charted(const Window& window, std::string_view name, Statistic statistic = Statistic::median) {
  const auto values = chart_values(window, *find_quantity(name), statistic);
  return values.empty() ? std::nullopt : std::optional{std::get<double>(values[0].value)};
}

TEST(Median, IsAValueThatABreathHad) {
  EXPECT_EQ(reduce({950, 480, 960, 470}, Statistic::median), 480);
  EXPECT_EQ(reduce({950, 480, 960}, Statistic::median), 950);
}

TEST(UnderALeak, OnlyWhatIsCorrectedIsMarked) {
  const Window window = leaking_window({400, 410, 420});
  EXPECT_TRUE(chart_values(window, *find_quantity("tvi_ml"), Statistic::median).at(0).corrected);
  EXPECT_FALSE(chart_values(window, *find_quantity("tve_ml"), Statistic::median).at(0).corrected);
  EXPECT_EQ(charted(window, "leak_l_min"), 8);
}

TEST(UnderALeak, NoVolumeIsChartedIfFarMoreLeaksThanReachesTheLung) {
  EXPECT_EQ(charted(leaking_window({400}, 23), "tvi_ml", Statistic::maximum), 400);
  EXPECT_EQ(charted(leaking_window({400}, 25), "tvi_ml", Statistic::maximum), std::nullopt);
  Window swamped = leaking_window({400}, 25);
  grade_volumes(swamped, 70, EngineSettings{}.volume_classes);
  EXPECT_EQ(charted(swamped, "tvv_on_target"), std::nullopt);
  EXPECT_EQ(charted(swamped, "leak_l_min"), 25);
}

TEST(UnderALeak, NoExpiredVolumeIsChartedIfNothingWasSeenToComeOut) {
  Window window = leaking_window({400, 410});
  EXPECT_EQ(charted(window, "minute_volume_l_min"), 2);
  window.breaths[0].corrected->net_outflow = false;
  EXPECT_EQ(charted(window, "minute_volume_l_min"), std::nullopt);
  EXPECT_EQ(charted(window, "tve_ml"), std::nullopt);
}

TEST(UnderALeak, NoMedianIsChartedIfTheLostBreathsCouldHaveMovedItFar) {
  Window uneven = leaking_window({300, 310, 600, 610, 620});
  Window even = leaking_window({580, 590, 600, 610, 620});
  EXPECT_EQ(charted(uneven, "tvi_ml"), 600);
  for (Window* window : {&uneven, &even}) {
    window->add_artifact({}, {.artifact = Artifact::leak});
  }
  EXPECT_EQ(charted(uneven, "tvi_ml"), std::nullopt);
  EXPECT_EQ(charted(even, "tvi_ml"), 600);
}

}  // namespace
}  // namespace ventgate
