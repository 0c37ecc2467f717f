#include <algorithm>

#include <gmock/gmock.h>

#include "ventgate/adapters/recording/recording.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/core/engine/engine.hpp"
#include "ventgate/core/summary/catalogue.hpp"
#include "ventgate/support/errors.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::adapters {
namespace {

class Pb840Recordings : public support::SharedDataTest {
 protected:
  static constexpr EngineSettings published{.guards = false, .pbw_kg = 61.6};

  std::vector<Breath> breaths_of(const std::string& name, const EngineSettings& settings = {}) {
    std::vector<Breath> breaths;
    Engine engine(settings, [&](const Breath& breath, const Frame&) { breaths.push_back(breath); });
    damaged_lines = 0;
    const auto recording = open_recording(shared_path("data/pb840/" + name + ".txt"), {}, [&](const auto& event) {
      damaged_lines += std::holds_alternative<Damage>(event) ? 1 : 0;
      engine.push(event);
    });
    while (recording->read_some()) {
    }
    return breaths;
  }

  static std::ptrdiff_t count(const std::vector<Breath>& breaths, Artifact artifact) {
    return std::ranges::count(breaths, std::optional{artifact}, &Breath::artifact);
  }

  static Tally tally_of(const std::vector<Breath>& breaths) {
    Tally tally;
    Fuser fuser;
    for (const Breath& breath : breaths) {
      if (const auto effective = fuser.push(breath)) {
        tally.add(*effective);
      }
    }
    return tally;
  }

  static std::string printed(const Breath& breath, std::string_view column) {
    const Quantity& quantity = *find_quantity(column);
    const auto value = std::get<BreathNumber>(quantity.source)(breath);
    return value ? format_fixed(*value, quantity.decimals) : "";
  }

  int damaged_lines = 0;
};

TEST_F(Pb840Recordings, AgreeWithVentMapOnEveryPublishedBreath) {
  std::size_t compared = 0;
  for (const std::string name : {"breath-stacking", "disconnect", "suction-and-double-triggers"}) {
    const auto breaths = breaths_of("recordings/" + name, published);
    const auto expected = support::read_table(shared_path("data/pb840/expected/" + name + ".csv"));
    ASSERT_EQ(breaths.size(), expected.size());
    for (std::size_t i = 0; i < breaths.size(); ++i, ++compared) {
      const Breath& breath = breaths[i];
      const auto& row = expected[i];
      SCOPED_TRACE(name + " " + row.at("vent_bn"));
      for (const char* column : {"vent_bn", "i_time_s", "e_time_s", "tvi_ml", "tve_ml", "pip_cmh2o", "peep_cmh2o",
                                 "ipauc", "epauc", "dta"}) {
        EXPECT_EQ(parse_number(printed(breath, column)), parse_number(row.at(column))) << column;
      }
      // ventMAP classed rounded volumes, so one within 0.1 mL of a limit may fall on either side.
      Breath larger = breath;
      larger.measured.tvi_ml += 0.1;
      grade_volume(larger, published.pbw_kg, published.volume_classes);
      EXPECT_THAT(row.at("tvv"), testing::AnyOf(printed(breath, "tvv"), printed(larger, "tvv")));
      EXPECT_EQ(breath.artifact ? name_of(*breath.artifact) : "", row.at("artifact"));
      EXPECT_EQ(breath.bsa != Stacking::none, row.at("bsa_present") == "1");
      // The published figure is the sum of three rounded ones.
      EXPECT_NEAR(breath.tvi_fused_ml.value_or(0), parse_number(row.at("tvi_fused_ml")).value_or(0), 0.15);
    }
  }
  EXPECT_EQ(compared, 634);
}

TEST_F(Pb840Recordings, VolumeControlFusesTo955) {
  for (const bool guards : {false, true}) {
    const auto breaths = breaths_of("recordings/volume-control", {.guards = guards, .rules = RuleSet::published});
    const Tally tally = tally_of(breaths);
    EXPECT_EQ(breaths.size(), 226);
    EXPECT_EQ(tally.double_triggers, 64);
    EXPECT_NEAR(tally.fused_ml / 64, 955, 0.5);
    EXPECT_EQ(format_iso(*breaths.front().start), "2158-10-19T09:37:53.672");
  }
}

TEST_F(Pb840Recordings, PressureControl) {
  for (const bool guards : {false, true}) {
    const auto breaths = breaths_of("recordings/pressure-control", {.guards = guards, .rules = RuleSet::published});
    EXPECT_EQ(breaths.size(), 2631);
    EXPECT_EQ(tally_of(breaths).double_triggers, 211);
    EXPECT_NEAR(tally_of(breaths).fused_ml / 211, 1238, 0.5);
    EXPECT_EQ(count(breaths, Artifact::cough), 99);
  }
}

TEST_F(Pb840Recordings, GuardsRemoveDoubleTriggersThatHaveNoInspiration) {
  EXPECT_EQ(tally_of(breaths_of("recordings/pressure-support", published)).double_triggers, 119);
  const auto breaths = breaths_of("recordings/pressure-support", {.rules = RuleSet::published});
  EXPECT_EQ(breaths.size(), 1681);
  EXPECT_EQ(tally_of(breaths).double_triggers, 109);
  EXPECT_EQ(count(breaths, Artifact::disconnect), 19);
  EXPECT_EQ(count(breaths, Artifact::no_inspiration), 14);
  EXPECT_EQ(tally_of(breaths_of("recordings/disconnect")).double_triggers, 0);
}

TEST_F(Pb840Recordings, MessyFilesGiveTheirFrames) {
  struct Case {
    const char* name;
    std::size_t frames;
    std::size_t incomplete_frame;  // from 1; 0 for none
    int damaged_frames;
    int damaged_lines;
  };
  for (const Case& messy : {Case{"no-end-markers", 400, 400, 0, 0},
                            {"time-on-every-line", 61, 61, 0, 0},
                            {"time-on-every-line-ms", 4, 0, 0, 0},
                            {"spaces-and-crlf", 14, 14, 0, 0},
                            {"damaged-samples", 16, 0, 2, 5},
                            {"starts-mid-breath", 2, 0, 1, 15},
                            {"nul-bytes", 20, 8, 0, 0},  // the frame with no BE: 145 samples among frames of 188
                            {"ventilator-restart", 12, 12, 0, 1},
                            {"cut-short", 1, 1, 0, 1},
                            {"shifted-year", 2, 0, 0, 0}}) {
    SCOPED_TRACE(messy.name);
    // These rules call a frame incomplete only if it is cut off itself.
    const auto breaths = breaths_of(std::string("messy/") + messy.name, {.rules = RuleSet::published});
    ASSERT_EQ(breaths.size(), messy.frames);
    for (const Breath& breath : breaths) {
      EXPECT_EQ(breath.artifact == Artifact::incomplete, breath.number == messy.incomplete_frame) << breath.number;
    }
    EXPECT_EQ(count(breaths, Artifact::damaged), messy.damaged_frames);
    EXPECT_EQ(damaged_lines, messy.damaged_lines);
  }
}

TEST_F(Pb840Recordings, KeepTheirOwnTimes) {
  EXPECT_EQ(format_iso(*breaths_of("messy/shifted-year")[0].start), "2175-08-12T05:50:43.647");
  EXPECT_EQ(format_iso(*breaths_of("messy/time-on-every-line")[1].start), "2015-06-03T17:33:15.205");
  EXPECT_EQ(breaths_of("recordings/suction-and-double-triggers")[0].start, std::nullopt);
}

TEST_F(Pb840Recordings, AFailedCaptureNamesItsCause) {
  EXPECT_THAT(support::error_of([&] { breaths_of("messy/capture-error"); }),
              testing::AllOf(testing::HasSubstr("capture-error.txt:1: "), testing::HasSubstr("No such file")));
}

}  // namespace
}  // namespace ventgate::adapters
