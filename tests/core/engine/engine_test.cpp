#include "ventgate/core/engine/engine.hpp"

#include <gtest/gtest.h>

#include "ventgate/core/engine/fusion.hpp"
#include "ventgate/core/engine/rules.hpp"
#include "ventgate/support/waveforms.hpp"

namespace ventgate {
namespace {

using namespace std::chrono_literals;
using support::at;
using support::EngineRun;
using support::unexhaled;

constexpr EngineSettings published{.rules = RuleSet::published};

TEST(Rules, StackingGradesChangeAtTheRoundedRatios) {
  const auto grade = [](double tve_ml) { return stacking_grade({.e_time = 1s, .tvi_ml = 1000, .tve_ml = tve_ml}, {}); };
  EXPECT_EQ(grade(896), Stacking::none);
  EXPECT_EQ(grade(894), Stacking::mild);
  EXPECT_EQ(grade(656), Stacking::mild);
  EXPECT_EQ(grade(654), Stacking::moderate);
  EXPECT_EQ(grade(326), Stacking::moderate);
  EXPECT_EQ(grade(324), Stacking::severe);
}

TEST(Rules, ADoubleTriggerNeedsAShortBreathThatKeptItsVolume) {
  const auto starts = [](Duration e_time, double tvi_ml, double tve_ml) {
    return starts_double_trigger({.e_time = e_time, .tvi_ml = tvi_ml, .tve_ml = tve_ml}, {});
  };
  EXPECT_TRUE(starts(300ms, 1000, 240));
  EXPECT_FALSE(starts(320ms, 1000, 240));
  EXPECT_FALSE(starts(300ms, 1000, 250));
  EXPECT_TRUE(starts(300ms, 248, 124));
  EXPECT_FALSE(starts(300ms, 250, 125));
}

TEST(Rules, PredictedWeightIsForAdults) {
  EXPECT_NEAR(*predicted_body_weight_kg(Sex::female, 170), 61.516, 1e-9);
  EXPECT_NEAR(*predicted_body_weight_kg(Sex::male, 170), 66.016, 1e-9);
  EXPECT_EQ(predicted_body_weight_kg(Sex::male, 1.7), std::nullopt);
}

TEST(PublishedRules, FuseADoubleTriggerIntoOneBreath) {
  EngineRun run({.pbw_kg = 80, .rules = RuleSet::published});
  run.breathe(unexhaled);
  EXPECT_EQ(run.classes(), "") << "a short breath waits for the next";
  run.breathe({});
  ASSERT_EQ(run.classes(), "1 2");
  EXPECT_EQ(run.breaths()[0].tvv, 3);
  EXPECT_EQ(run.breaths()[1].tvv, std::nullopt);

  Fuser fuser;
  EXPECT_FALSE(fuser.push(run.breaths()[0]));
  const Measurements fused = fuser.push(run.breaths()[1])->measured;
  EXPECT_NEAR(fused.tvi_ml, 490 + 490 - 20, 1e-9);
  EXPECT_NEAR(fused.tve_ml, 495, 1e-9);
  EXPECT_EQ(fused.i_time, 2100ms);
  EXPECT_EQ(fused.e_time, 2s);
  EXPECT_NEAR(fused.paw_cmh2o, (100 * 20 + 105 * 5) / 205.0, 1e-9);
}

TEST(PublishedRules, TakeTheBreathAfterTheShortOnesForSuction) {
  EngineRun run(published);
  run.breathe(unexhaled, 3);
  run.breathe({}, 2);
  EXPECT_EQ(run.classes(), "suction suction suction suction -");
}

TEST(PublishedRules, TakeNoArtifactForHalfOfADoubleTrigger) {
  EngineRun run(published);
  run.breathe({.in_samples = 8, .out_samples = 2});
  run.breathe({});
  run.breathe(unexhaled);
  run.breathe({.in_l_min = 150});
  EXPECT_EQ(run.classes(), "cough - - disconnect");
}

TEST(EngineClasses, NoRuleLooksAcrossAnyKindOfGap) {
  const std::vector<double> stray(10, 1);
  for (const WaveformEvent& between : {WaveformEvent{Gap{}}, WaveformEvent{Samples{stray, stray}},
                                       WaveformEvent{ClockMark{{at("2030-01-05T10:14:09")}}}}) {
    for (const RuleSet rules : {RuleSet::published, RuleSet::inflations}) {
      EngineRun run({.rules = rules});
      run.push(ClockMark{{at("2030-01-05T10:14:00")}});
      run.breathe(unexhaled);
      run.push(between);
      run.breathe({});
      run.push(StreamEnd{});
      EXPECT_EQ(run.classes(), rules == RuleSet::published ? "- -" : "incomplete -") << between.index();
    }
  }
}

TEST(EngineClasses, ACorrectedClockIsNoGap) {
  EngineRun run;
  run.push(ClockMark{{at("2030-01-05T10:14:00")}, true});
  run.breathe(unexhaled);
  run.push(ClockMark{{at("2030-01-05T11:00:00")}, true});
  run.breathe(support::exhales_two);
  run.push(StreamEnd{});
  EXPECT_EQ(run.classes(), "1 2");
}

TEST(EngineGuards, AreOffUnderThePublishedRules) {
  for (const bool guards : {true, false}) {
    EngineRun run({.guards = guards});
    run.breathe({.in_l_min = -10});
    run.breathe({});
    run.breathe({.out_l_min = -401});
    run.start({});
    run.push(Damage{});
    run.start({});
    run.push(StreamEnd{});
    EXPECT_EQ(run.classes(), guards ? "no_inspiration - damaged damaged incomplete" : "1 2 - - -");
  }
}

TEST(EngineGuards, AnEndlessBreathIsCutAtItsLimit) {
  EngineRun run;
  run.start({.out_samples = 100'000});
  run.breathe({});
  ASSERT_EQ(run.classes(), "incomplete -");
  EXPECT_EQ(run.breaths()[0].measured.duration(), 2min);
  EXPECT_EQ(run.breaths()[1].elapsed, 2001s);
}

TEST(EngineGuards, DamageInOnePartOfAFusedBreathSpoilsTheOther) {
  for (const RuleSet rules : {RuleSet::published, RuleSet::inflations}) {
    for (const int damaged : {0, 1}) {
      EngineRun run({.rules = rules});
      for (int part = 0; part < 2; ++part) {
        run.start(part == 0 ? unexhaled : support::exhales_two);
        if (part == damaged) {
          run.push(Damage{});
        }
      }
      run.breathe({});
      EXPECT_EQ(run.classes(), "damaged damaged -") << damaged;
    }
  }
}

TEST(PublishedRules, TakeStackingBeyondWhatAChestHoldsForALeak) {
  EngineRun run(published);
  const support::SquareBreath keeps_160_ml{.out_l_min = -10};
  run.breathe(keeps_160_ml, 19);
  run.breathe({});
  run.breathe(keeps_160_ml);
  EXPECT_FALSE(run.breaths()[17].leak_suspected);
  EXPECT_TRUE(run.breaths()[18].leak_suspected);
  EXPECT_FALSE(run.breaths()[20].leak_suspected);
}

TEST(EngineTime, IsSettledOnlyUpToTheOldestBreathThatWaits) {
  EngineRun run;
  run.push(ClockMark{{at("2030-01-05T10:14:00")}});
  run.breathe({});
  run.breathe(unexhaled);
  run.start({});
  EXPECT_EQ(run.engine().settled_until(), at("2030-01-05T10:14:03"));
}

TEST(EngineTime, JitterNeverPutsABreathBeforeTheLast) {
  EngineRun run;
  run.push(ClockMark{{at("2030-01-05T10:14:00")}});
  run.breathe(unexhaled);
  run.push(ClockMark{{at("2030-01-05T10:13:59.5")}});
  run.breathe(support::exhales_two);
  EXPECT_EQ(run.breaths().at(1).start->time, at("2030-01-05T10:14:00.02"));
}

}  // namespace
}  // namespace ventgate
