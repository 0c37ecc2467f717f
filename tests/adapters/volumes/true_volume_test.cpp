#include <algorithm>
#include <map>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "recorded.hpp"
#include "ventgate/core/engine/fusion.hpp"
#include "ventgate/core/engine/rules.hpp"
#include "ventgate/core/signal/statistics.hpp"
#include "ventgate/support/files.hpp"

// The figures in docs/clinicians/methods.md are the properties that these tests record.
namespace ventgate::adapters {
namespace {

class TrueVolume : public support::SharedDataTest {
 protected:
  static Recorded recorded(const std::string& name, RuleSet rules = RuleSet::inflations) {
    return Recorded(shared_path("data/" + name), {.rules = rules});
  }
};

// The running integral of flow over some frames, which owes nothing to the engine's rules.
struct VolumeCurve {
  VolumeCurve(const Recorded& recorded, std::size_t first, std::size_t count) {
    double level_ml = 0;
    std::size_t since_peak = 0;
    for (std::size_t i = first; i < recorded.frames.size() && (i < first + count || since_peak < ten_seconds); ++i) {
      for (const double flow : recorded.frames[i].flow_l_min) {
        level_ml += flow / 3;
        if (i < first + count && level_ml > peak_ml) {
          peak_ml = level_ml;
          since_peak = 0;
          back_at_once_ml = back_in_time_ml = 0;
        }
        back_at_once_ml = std::max(back_at_once_ml, i < first + count ? peak_ml - level_ml : 0);
        back_in_time_ml = std::max(back_in_time_ml, ++since_peak <= ten_seconds ? peak_ml - level_ml : 0);
      }
    }
  }

  static constexpr std::size_t ten_seconds = 500;
  double peak_ml = 0;
  double back_at_once_ml = 0;
  double back_in_time_ml = 0;
};

std::vector<Breath> effective_breaths(const Recorded& recorded) {
  std::vector<Breath> all;
  Fuser fuser;
  for (const Breath& frame : recorded.breaths) {
    if (const auto effective = fuser.push(frame)) {
      all.push_back(*effective);
    }
  }
  return all;
}

std::string class_of(const Breath& frame) {
  return std::string(frame.artifact ? name_of(*frame.artifact) : frame.dta == DoubleTrigger::none ? "single" : "fused");
}

TEST_F(TrueVolume, VolumeControlHas64DoubleAndSixTripleTriggers) {
  const Recorded all = recorded("pb840/recordings/volume-control.txt");
  for (const std::size_t first : {21, 69, 116, 125, 178, 218}) {
    EXPECT_EQ(all[first].triggers, 3) << first;
    EXPECT_THAT(all[first].tvi_fused_ml.value_or(0), testing::AllOf(testing::Gt(1338), testing::Lt(1447))) << first;
    EXPECT_EQ(all[first + 2].dta, DoubleTrigger::second) << first;
  }
  Tally tally;
  for (const Breath& breath : effective_breaths(all)) {
    tally.add(breath);
  }
  EXPECT_EQ(tally.plain_double_triggers(), 64);
  EXPECT_NEAR(tally.mean_double_ml().value(), 955, 0.5);
  EXPECT_EQ(tally.triple_triggers, 6);
}

TEST_F(TrueVolume, FlowWithNoPatientIsADisconnect) {
  for (const char* name : {"volumes/draeger-open-circuit.csv", "volumes/waiting-for-patient.txt"}) {
    const Recorded all = recorded(name);
    EXPECT_EQ(class_of(all[1]), "disconnect") << name;
    EXPECT_NE(all[2].dta, DoubleTrigger::second) << name;
  }
}

TEST_F(TrueVolume, GasThatNeverComesBackAndFalseTriggersAreNoBreaths) {
  const Recorded leaking = recorded("volumes/leak-and-suction.txt.gz");
  for (const std::size_t first : {1721, 1740, 1783}) {
    EXPECT_THAT(class_of(leaking[first]), testing::AnyOf("suction", "leak")) << first;
  }
  EXPECT_EQ(class_of(leaking[1129]), "false_trigger");
  EXPECT_EQ(class_of(recorded("pb840/recordings/pressure-support.txt")[908]), "false_trigger");
}

TEST_F(TrueVolume, ARealLeakIsNoLongerTakenForStacking) {
  const auto stacked_percent = [](const Recorded& all) {
    const auto breaths = effective_breaths(all);
    const auto stacked = std::ranges::count_if(breaths, [](const Breath& each) { return each.bsa != Stacking::none; });
    return 100 * stacked / std::ssize(breaths);
  };
  const auto before = stacked_percent(recorded("volumes/leak-and-suction.txt.gz", RuleSet::published));
  const auto after = stacked_percent(recorded("volumes/leak-and-suction.txt.gz"));
  EXPECT_LT(after, before * 2 / 3);
  RecordProperty("stacked_percent", fmt::format("{} before, {} after", before, after));
}

TEST_F(TrueVolume, LargeBreathsThatAreExhaledAreCharted) {
  int large = 0;
  int missing = 0;
  for (const char* name : real_recordings) {
    const Recorded all = recorded(name);
    std::vector<double> volumes;
    std::ranges::transform(all.breaths, std::back_inserter(volumes), [](const Breath& b) { return b.measured.tvi_ml; });
    const double least_ml = std::max(1000.0, 2 * median(volumes));
    for (std::size_t first = 0, count = 1; first < all.breaths.size(); first += count) {
      for (count = 1; first + count < all.breaths.size() && starts_double_trigger(all[first + count].measured, {});) {
        ++count;
      }
      if (const VolumeCurve curve(all, first, count);
          curve.peak_ml > least_ml && curve.back_at_once_ml >= 0.85 * curve.peak_ml) {
        ++large;
        missing += std::ranges::all_of(std::span(all.breaths).subspan(first, count),
                                       [](const Breath& frame) { return frame.artifact.has_value(); })
                       ? 1
                       : 0;
      }
    }
  }
  EXPECT_GT(large, 200);
  EXPECT_LE(100 * missing, large);
  RecordProperty("large", fmt::format("{} missing of {}", missing, large));
}

TEST_F(TrueVolume, EveryLargeChartedVolumeComesBackAndNoFusedOneIsSmall) {
  int large = 0;
  for (const char* name : real_recordings) {
    const Recorded all = recorded(name);
    for (const Breath& breath : effective_breaths(all)) {
      SCOPED_TRACE(fmt::format("{} {}", name, breath.number));
      if (breath.measured.tvi_ml > 900) {
        ++large;
        const VolumeCurve curve(all, breath.number - 1, breath.frames);
        EXPECT_GE(curve.back_in_time_ml, curve.peak_ml / 4);
      }
      if (const Breath& first = all[breath.number]; first.tvi_fused_ml) {
        EXPECT_GE(breath.measured.tvi_ml, 100);
        EXPECT_GE(*first.tvi_fused_ml, first.measured.tvi_ml);
      }
    }
  }
  RecordProperty("over_900_ml", large);
}

TEST_F(TrueVolume, OrdinaryBreathsAreChartedAsByThePublishedRules) {
  int ordinary = 0;
  int same = 0;
  std::map<std::string, int> changes;
  for (const char* name : real_recordings) {
    const Recorded before = recorded(name, RuleSet::published);
    const Recorded after = recorded(name);
    ASSERT_EQ(before.breaths.size(), after.breaths.size());
    for (const Breath& was : before.breaths) {
      const Breath& is = after[was.number];
      ++changes[class_of(was) + "_to_" + class_of(is)];
      const auto ratio = exhaled_ratio(was.measured);
      if (class_of(was) == "single" && ratio >= 0.9 && ratio <= 1.1) {
        ++ordinary;
        same += class_of(is) == "single" && !is.corrected ? 1 : 0;
      }
    }
  }
  EXPECT_GE(100 * same, 98 * ordinary);
  RecordProperty("ordinary", fmt::format("{} of {} as before", same, ordinary));
  for (const auto& [change, frames] : changes) {
    RecordProperty(change, frames);
  }
}

TEST_F(TrueVolume, NoRealRecordingChartsAStressIndexThoughChanceBreathsHaveAFit) {
  int fits = 0;
  for (const char* name : real_recordings) {
    for (const Breath& frame : recorded(name).breaths) {
      fits += frame.lung.stress.index ? 1 : 0;
      EXPECT_EQ(frame.lung.stress.recent_mean, std::nullopt) << name << " " << frame.number;
    }
  }
  EXPECT_GE(fits, 6);
}

}  // namespace
}  // namespace ventgate::adapters
