#include <gmock/gmock.h>

#include "ventgate/core/engine/fusion.hpp"
#include "ventgate/support/waveforms.hpp"

namespace ventgate {
namespace {

using namespace std::chrono_literals;
using support::EngineRun;
using support::SquareBreath;

constexpr SquareBreath held_in = support::unexhaled;
constexpr SquareBreath exhales_three{.out_l_min = -44};
constexpr SquareBreath twitch{.in_samples = 15, .out_samples = 5, .in_l_min = 6, .out_l_min = -6};

std::vector<Breath> effective_of(const EngineRun& run) {
  std::vector<Breath> all;
  Fuser fuser;
  for (const Breath& frame : run.breaths()) {
    if (const auto effective = fuser.push(frame)) {
      all.push_back(*effective);
    }
  }
  return all;
}

void blow(EngineRun& run, Duration length, double flow_l_min, double pressure_cmh2o) {
  const std::vector<double> flow(length / 20ms, flow_l_min);
  const std::vector<double> pressure(flow.size(), pressure_cmh2o);
  run.push(BreathStart{});
  run.push(Samples{flow, pressure});
  run.push(BreathEnd{});
}

TEST(Inflations, ThreeTriggersFuseAsTwoDo) {
  EngineRun run({.pbw_kg = 80});
  run.breathe(held_in, 2);
  run.breathe(exhales_three);
  ASSERT_EQ(run.classes(), "1 2 2");
  EXPECT_EQ(run.breaths()[0].triggers, 3);
  EXPECT_EQ(run.breaths()[0].tvv, 3);
  EXPECT_EQ(run.breaths()[2].tvv, std::nullopt);
  const std::vector<Breath> fused = effective_of(run);
  ASSERT_EQ(fused.size(), 1);
  EXPECT_NEAR(fused[0].measured.tvi_ml, 3 * 490 - 2 * 20, 1e-9);
  EXPECT_EQ(fused[0].measured.i_time, 3200ms);
  EXPECT_FALSE(fused[0].doubtful);
}

TEST(Inflations, AFusedVolumeIsNeverBelowItsFirstBreath) {
  EngineRun run;
  run.breathe({.out_samples = 12, .in_l_min = 60, .out_l_min = -50});
  run.breathe({.in_samples = 25, .in_l_min = 12, .out_l_min = -27});
  ASSERT_EQ(run.classes(), "1 2");
  EXPECT_EQ(run.breaths()[0].tvi_fused_ml, run.breaths()[0].measured.tvi_ml);
}

TEST(Inflations, ABreathThatIsExhaledIsChartedHoweverLarge) {
  EngineRun run;
  run.breathe({.in_l_min = 180, .out_l_min = -90});
  ASSERT_EQ(run.classes(), "-");
  EXPECT_GT(run.breaths()[0].measured.tvi_ml, 2900);
}

TEST(Inflations, StackedGasMayComeBackSomeBreathsLater) {
  EngineRun run;
  run.breathe({}, 3);
  run.breathe({.out_l_min = -3});
  run.breathe({});
  EXPECT_EQ(run.classes(), "- - -");
  run.breathe({.out_l_min = -27});
  EXPECT_EQ(run.classes(), "- - - - - -");
  EXPECT_EQ(run.breaths()[3].bsa, Stacking::severe);
}

TEST(Inflations, TriggersWhoseGasNeverComesBackAreOneEpisodeOfSuction) {
  EngineRun run;
  run.breathe({}, 10);
  run.breathe(held_in, 3);
  run.breathe({}, 20);
  EXPECT_THAT(run.classes(), testing::HasSubstr("- - suction suction suction suction - -"));
  EXPECT_EQ(std::ranges::count(run.breaths(), true, &Breath::starts_episode), 1);
  EXPECT_EQ(effective_of(run).size(), 29);
}

TEST(Inflations, InflowWithNoPressureBehindItIsADisconnectAndNoPartOfTheNextBreath) {
  for (const Duration length : {2s, 8s, 80s}) {
    EngineRun run;
    blow(run, length, 10, 0.5);
    run.breathe({}, 20);
    EXPECT_THAT(run.classes(), testing::StartsWith("disconnect - - ")) << to_seconds(length);
  }
}

TEST(Inflations, AFalseTriggerIsNeitherABreathNorHalfOfOne) {
  EngineRun run;
  run.breathe({});
  run.breathe(twitch, 2);
  run.breathe({});
  EXPECT_EQ(run.classes(), "- false_trigger false_trigger -");
}

TEST(Inflations, ABreathMayBeExhaledInAFalseTriggersFrame) {
  EngineRun run;
  run.breathe(held_in);
  run.breathe({.in_samples = 15, .in_l_min = 6});
  ASSERT_EQ(run.classes(), "- false_trigger");
  const Breath whole = effective_of(run).at(0);
  EXPECT_EQ(whole.triggers, 1);
  EXPECT_NEAR(whole.measured.tve_ml, whole.measured.tvi_ml, 15);
}

TEST(Inflations, ABreathThatAFalseTriggerInterruptsIsNotStacked) {
  EngineRun run;
  run.breathe({.out_samples = 30});
  run.breathe({.in_samples = 15, .out_samples = 75, .in_l_min = 6});
  run.breathe({});
  ASSERT_EQ(run.classes(), "- false_trigger -");
  const Breath whole = effective_of(run).at(0);
  EXPECT_EQ(whole.bsa, Stacking::none);
  EXPECT_EQ(whole.measured.duration(), 3400ms);
}

TEST(Inflations, ALongHeldBreathIsStillOne) {
  EngineRun run;
  Frame held = SquareBreath{}.frame();
  held.flow_l_min.insert(held.flow_l_min.begin() + 50, 550, 0.1);
  held.pressure_cmh2o.insert(held.pressure_cmh2o.begin() + 50, 550, 20);
  run.push(BreathStart{});
  run.push(Samples{held.flow_l_min, held.pressure_cmh2o});
  run.push(BreathEnd{});
  EXPECT_EQ(run.classes(), "-");
}

TEST(Inflations, WhatIsLeftOfAFusedBreathWhoseStartIsLostIsNoBreath) {
  EngineRun after_gap;
  after_gap.breathe({}, 2);
  after_gap.push(Gap{});
  after_gap.breathe(held_in);
  after_gap.breathe(exhales_three);
  after_gap.breathe({});
  EXPECT_EQ(after_gap.classes(), "- - incomplete incomplete -");

  EngineRun after_wild_sample;
  after_wild_sample.breathe({.out_samples = 5, .out_l_min = -945});
  after_wild_sample.breathe(support::exhales_two);
  after_wild_sample.breathe({});
  EXPECT_EQ(after_wild_sample.classes(), "damaged damaged -");
}

TEST(Inflations, LookAheadIsBoundedWhateverComes) {
  for (const SquareBreath& each : {held_in, SquareBreath{.out_l_min = -1}, SquareBreath{.out_l_min = -10}, twitch}) {
    EngineRun run;
    const Duration frame = (each.in_samples + each.out_samples) * 20ms;
    for (int pushed = 1; pushed * frame < 3min; ++pushed) {
      run.breathe(each);
      ASSERT_LE((pushed - std::ssize(run.breaths())) * frame, longest_look_ahead({}) + 3 * frame);
    }
    run.push(Gap{});
    EXPECT_EQ(run.breaths().size(), (3min - 1ms) / frame) << "a silence releases all";
  }
}

}  // namespace
}  // namespace ventgate
