#include "ventgate/core/summary/window.hpp"

#include <set>

#include <gtest/gtest.h>

#include "ventgate/core/base/unit.hpp"
#include "ventgate/core/summary/statistic.hpp"
#include "ventgate/support/waveforms.hpp"

namespace ventgate {
namespace {

using namespace std::chrono_literals;
using support::at;

class Windows : public testing::Test {
 protected:
  // Two breaths, a double trigger across 10:15, a cough and a stacked breath.
  Windows() {
    support::EngineRun run({.rules = RuleSet::published});
    run.push(ClockMark{{at("2030-01-05T10:14:53.5Z"), true}});
    run.breathe({});
    run.breathe({.in_l_min = 24});
    run.breathe(support::unexhaled);
    run.breathe({});
    run.breathe({.in_samples = 8});
    run.breathe({.out_l_min = -10});
    for (const Breath& breath : run.breaths()) {
      windower.push(breath);
    }
  }

  static std::optional<double> value(const Window& window, std::string_view name, Statistic statistic = {}) {
    const auto values = chart_values(window, *find_quantity(name), statistic);
    return values.empty() ? std::nullopt : std::optional{std::round(100 * std::get<double>(values[0].value)) / 100};
  }

  std::vector<Window> closed;
  Windower windower{1min, [this](Window window) { closed.push_back(std::move(window)); }};
};

TEST_F(Windows, AlignWithTheClockAndHoldTheBreathsThatStartInThem) {
  windower.close_until(at("2030-01-05T10:15:59Z"));
  ASSERT_EQ(closed.size(), 1);
  EXPECT_EQ(closed[0].period, (Period{at("2030-01-05T10:14:00Z"), at("2030-01-05T10:15:00Z")}));
  EXPECT_EQ(value(closed[0], "breaths"), 3);
  EXPECT_EQ(value(closed[0], "tvi_ml", Statistic::median), 490);
  EXPECT_EQ(value(closed[0], "tvi_ml", Statistic::maximum), 960);
  EXPECT_EQ(value(closed[0], "tvi_single_ml", Statistic::maximum), 490);
  EXPECT_EQ(value(closed[0], "asynchrony_index"), 33.33);
  EXPECT_EQ(value(closed[0], "rate_per_min"), 17.82);
  EXPECT_EQ(value(closed[0], "minute_volume_l_min"), 8.82);
  windower.close_all();
  EXPECT_EQ(value(closed[1], "artifacts"), 1);
  EXPECT_EQ(value(closed[1], "artifact_episodes"), 1);
  EXPECT_EQ(value(closed[1], "stacked_mild"), 1);
}

TEST_F(Windows, GiveAFusedVolumeItsOwnTimeAndAFlagOnlyWithAWeight) {
  windower.close_all();
  const auto fused = [&] { return chart_values(closed[0], *find_quantity("tvi_fused_ml"), Statistic::each).at(0); };
  EXPECT_EQ(fused().time, at("2030-01-05T10:14:59.5Z"));
  EXPECT_FALSE(fused().above_target);
  EXPECT_EQ(value(closed[0], "tvv_severe"), std::nullopt);
  grade_volumes(closed[0], 62, EngineSettings{}.volume_classes);
  EXPECT_TRUE(fused().above_target);
  EXPECT_EQ(value(closed[0], "tvv_on_target"), 1);
  EXPECT_EQ(value(closed[0], "tvv_severe"), 1);
}

TEST_F(Windows, ChartNothingWithoutAnEffectiveBreath) {
  windower.close_all();
  const Window only_the_cough = slice(closed[1], {closed[1].period.start, at("2030-01-05T10:15:04Z")});
  ASSERT_EQ(only_the_cough.artifacts.size(), 1);
  for (const Quantity& quantity : catalogue()) {
    EXPECT_TRUE(chart_values(only_the_cough, quantity, Statistic::median).empty()) << quantity.name;
  }
}

TEST_F(Windows, LeaveOutAndCountWhatAClockHasGoneBackOver) {
  windower.push(Breath{.start = Timestamp{at("2030-01-05T10:15:01Z"), true}});
  windower.push(Breath{});
  windower.close_all();
  EXPECT_EQ(windower.left_out(), 2);
  EXPECT_EQ(closed[1].breaths.size(), 1);
}

TEST(Windower, KeepsABreathAndTheArtifactsInWhichItIsExhaled) {
  support::EngineRun run;
  run.push(ClockMark{{at("2030-01-05T10:14:59.5Z"), true}});
  run.breathe(support::unexhaled);
  run.breathe({.in_samples = 15, .out_samples = 5, .in_l_min = 6});
  run.breathe({.in_samples = 15, .in_l_min = 6});
  ASSERT_EQ(run.classes(), "- false_trigger false_trigger");
  std::vector<std::pair<std::size_t, std::size_t>> counts;
  Windower windower(1min, [&](const Window& each) { counts.emplace_back(each.breaths.size(), each.artifacts.size()); });
  for (const Breath& frame : run.breaths()) {
    windower.push(frame);
  }
  windower.close_all();
  EXPECT_EQ(counts, (decltype(counts){{1, 0}, {0, 2}}));
}

TEST(Windower, AFalseTriggerDoesNotRaiseTheRate) {
  support::EngineRun run;
  run.push(ClockMark{{at("2030-01-05T10:14:00Z"), true}});
  for (int i = 0; i < 5; ++i) {
    run.breathe({});
    run.breathe({.in_samples = 15, .out_samples = 35, .in_l_min = 6, .out_l_min = -2.5});
  }
  std::optional<double> rate;
  Windower windower(1min, [&](const Window& window) { rate = slice(window, window.period).tally().rate_per_min(); });
  for (const Breath& frame : run.breaths()) {
    windower.push(frame);
  }
  windower.close_all();
  EXPECT_EQ(rate, 15);
}

TEST(Catalogue, HasUniqueNamesAndKnownUnits) {
  std::set<std::string_view> names;
  for (const Quantity& quantity : catalogue()) {
    EXPECT_TRUE(names.insert(quantity.name).second) << quantity.name;
    EXPECT_TRUE(quantity.unit.empty() || find_unit(quantity.unit) != nullptr) << quantity.name;
  }
}

}  // namespace
}  // namespace ventgate
