#include "ventgate/mapping/chart/chart.hpp"

#include <functional>
#include <limits>
#include <regex>
#include <set>

#include <gmock/gmock.h>

#include "../scene.hpp"
#include "ventgate/support/errors.hpp"

namespace ventgate::mapping {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Charting : public testing::Test {
 protected:
  // "row=value" for each entry.
  std::vector<std::string> values() const {
    const Context context{scene.site, scene.bed, scene.patient, scene.receiver};
    std::vector<std::string> found;
    for (const Entry& entry : make_chart(profile, context, scene.window).entries) {
      found.push_back(entry.row->name + "=" + entry.value);
    }
    return found;
  }

  // The message's id, then that of the first entry of this row.
  std::pair<std::string, std::string> identities(const Scene& of, const std::string& row = "tvi") const {
    const Context context{of.site, of.bed, of.patient, of.receiver, of.now, of.test_data, of.revision};
    const Chart chart = make_chart(profile, context, of.window);
    const auto entry = std::ranges::find(chart.entries, row, [](const Entry& each) { return each.row->name; });
    return {message_id(chart), entry_uuid(chart, *entry)};
  }

  Profile profile = shipped_profile("ihe-pcd");
  Scene scene;
};

TEST_F(Charting, GivesEveryValueOfAWindowInItsRowsPrecision) {
  EXPECT_THAT(values(), ElementsAre("tvi=400", "tve=390", "pip=25.0", "peep=5.0", "mean_airway_pressure=11.3",
                                    "i_time=1.00", "ie_ratio=0.50", "dynamic_compliance=20.0", "rate=20.0",
                                    "minute_volume=9.79", "tvi_fused=955", "tvi_fused=350", "tvi_largest=955",
                                    "tvi_per_pbw=6.7", "tvv_on_target=2", "tvv_mild=2", "tvv_moderate=0",
                                    "tvv_severe=1", "double_triggers=2", "stacked_mild=0", "stacked_moderate=0",
                                    "stacked_severe=0", "leak_breaths=0", "artifacts=1", "asynchrony_index=40.0"));
}

TEST_F(Charting, AWindowWithNoEffectiveBreathGivesNoMessage) {
  scene.window.breaths.clear();
  EXPECT_FALSE(scene.try_build(profile));
  EXPECT_FALSE(scene.try_build(shipped_profile("fhir-pocd")));
}

TEST_F(Charting, WithNoBodyWeightThereIsNoVolumeClassAndNoFlag) {
  grade_volumes(scene.window, std::nullopt, {});
  EXPECT_THAT(values(), testing::Each(testing::Not(testing::ContainsRegex("tvv|pbw"))));
  EXPECT_THAT(scene.build(profile).body, testing::Not(HasSubstr("|H|")));
}

TEST_F(Charting, ALargeVolumeFlagsNoOtherQuantityOfItsBreath) {
  profile = own_profile("extends: ihe-pcd\nrows: {pip: {statistic: each}, tvi_fused: null}");
  EXPECT_THAT(scene.build(profile).body, testing::Not(HasSubstr("|H|")));
}

TEST_F(Charting, LeavesOutAReadingThatItsRowCannotState) {
  profile.rows.clear();
  add_setting_rows(profile);
  scene.window.reports = {{at("10:14:30"), {{"word", " "}, {"level", std::numeric_limits<double>::infinity()}}}};
  EXPECT_THAT(values(), testing::IsEmpty());
  scene.window.reports = {{at("10:14:30"), {{"word", 1.0}, {"level", "high"}}}};
  EXPECT_THAT(values(), testing::IsEmpty());
}

TEST_F(Charting, TwoReportsOfOneInstantGiveOneValue) {
  profile.rows.clear();
  add_setting_rows(profile);
  profile.rows.back().statistic = Statistic::each;
  scene.window.reports = {
      {at("10:14:30"), {{"level", 30.0}}}, {at("10:14:30"), {{"level", 40.0}}}, {at("10:14:31"), {{"level", 50.0}}}};
  EXPECT_THAT(values(), ElementsAre("level=40", "level=50"));
}

TEST_F(Charting, EveryProfileOfValuesShowsALeakAndMarksWhatIsCorrected) {
  for (const char* name : {"ihe-pcd", "flowsheet-v23", "flowsheet-v251", "fhir-pocd", "fhir-loinc"}) {
    SCOPED_TRACE(name);
    profile = shipped_profile(name);
    scene = {};
    EXPECT_THAT(scene.build(profile).body, testing::Not(HasSubstr("Corrected")));
    scene.window.breaths[1].corrected = {.leak_l_min = 7.5};
    EXPECT_THAT(values(), testing::Contains("leak=7.5"));
    EXPECT_THAT(scene.build(profile).body,
                testing::ContainsRegex(
                    profile.format == Format::fhir
                        ? R"("value":955,[^}]*\},"interpretation":[^ ]*"note":\[\{"text":"Corrected for a leak")"
                        : "\\|955\\|[^\r]*\rNTE\\|1\\|\\|Corrected for a leak\r"));
  }
  EXPECT_THAT(scene.build(own_profile("extends: ihe-pcd\nleak_note: null")).body, testing::Not(HasSubstr("NTE|")));
  EXPECT_THAT(scene.build(own_profile("extends: ihe-pcd\nhl7: {longest: {NTE-3: 10}}")).body,
              HasSubstr("NTE|1||Leak\r"));
  EXPECT_THAT(scene.build(own_profile("extends: ihe-pcd\nleak_note: a|b")).body, HasSubstr("NTE|1||a\\F\\b\r"));
}

TEST_F(Charting, EveryProfileOfValuesGivesAFusedVolumeACodeThatTheMedianLacks) {
  for (const char* name : {"ihe-pcd", "flowsheet-v23", "flowsheet-v251", "fhir-pocd", "fhir-loinc"}) {
    const std::string body = scene.build(shipped_profile(name)).body;
    const std::regex fused("192513");
    EXPECT_EQ(std::distance(std::sregex_iterator(body.begin(), body.end(), fused), {}), 2) << name;
  }
}

TEST_F(Charting, OffersTheMedianOfSingleBreathsTheMeanAndTheLargestFusedVolume) {
  profile = own_profile("extends: flowsheet-v23\nonly: [tvi_single, tvi_mean, tvi_fused_largest]");
  scene.window.breaths[0].measured.tvi_ml = 420;
  EXPECT_THAT(values(), ElementsAre("tvi_single=412", "tvi_mean=503", "tvi_fused_largest=955"));
}

TEST_F(Charting, ASitesOwnRowKeepsANameOrACodeThatIsShippedLater) {
  profile = own_profile(R"(
extends: ihe-pcd
rows:
  tvi_mean: {quantity: tvi_ml, statistic: mean, code: 1^Mean^99SITE}
  leak: {quantity: breaths, code: 2^Breaths^99SITE}
  flow: {quantity: tve_ml, statistic: minimum, code: 192541^OWN^MDC}
)");
  scene.window.breaths[1].triggers = 3;
  EXPECT_THAT(values(), testing::IsSupersetOf({"tvi_mean=499.5", "leak=5", "flow=340.0"}));
  EXPECT_THAT(values(), testing::Not(testing::Contains("multiple_triggers=3")));
  EXPECT_THAT(profile.warnings.all(), testing::Contains(HasSubstr("\"multiple_triggers\" has this code too")));
}

// Receivers hold these, so they may change only with the method.
TEST_F(Charting, IdentitiesAreTheSameInEveryReleaseOfOneMethod) {
  EXPECT_THAT(identities(scene), testing::Pair("GATTSCXW6P9HJARE", "913922c0-5d2c-81c2-bd24-4040df618d0f"));
}

TEST_F(Charting, IdentitiesIgnoreWhenAndWhereAMessageIsBuilt) {
  Scene later;
  later.now = at("23:59:59");
  later.patient.family_name = "Example";
  later.site.eui64 = "0200000000000009";
  later.bed.id = "renamed";
  EXPECT_EQ(identities(later), identities(scene));
}

TEST_F(Charting, IdentitiesDifferByDevicePatientPeriodMarkingRevisionAndMethod) {
  const std::vector<std::function<void(Scene&)>> changes{
      [](Scene&) {},
      [](Scene& s) { s.bed.device_eui64 = "0200000000000003"; },
      [](Scene& s) { s.patient.identifier.id = "123"; },
      [](Scene& s) { s.patient.identifier.authority = "OTHER"; },
      [](Scene& s) {
        s.patient.identifier = {"0123", "GENERAL0"};
      },
      [](Scene& s) { s.window.period.start += Duration{1}; },
      [](Scene& s) { s.window.period.end -= Duration{1}; },
      [](Scene& s) { s.test_data = true; },
      [](Scene& s) { s.revision = 1; },
      [](Scene& s) { s.site.method = method_of({}); },
      [](Scene& s) { s.site.method = method_of({.rules = RuleSet::published}); },
      [](Scene& s) { s.site.method = method_of({.short_e_time = std::chrono::seconds{1}}); },
      [](Scene& s) {
        s.site.method = method_of({.volume_classes = {6, 8, 10}});
      },
      [](Scene& s) { s.site.method = method_of({.leak_trapped_ml = 2000}); },
  };
  std::set<std::string> seen;
  for (const auto& change : changes) {
    Scene changed;
    change(changed);
    const auto [message, entry] = identities(changed);
    seen.insert({message, entry});
  }
  EXPECT_EQ(seen.size(), 2 * changes.size());
}

TEST_F(Charting, AFusedVolumeKeepsItsIdentityWhereverThePeriodIsCut) {
  Scene part;
  part.window = slice(part.window, {at("10:14:02.5"), at("10:14:09")});
  EXPECT_EQ(identities(part, "tvi_fused").second, identities(scene, "tvi_fused").second);
}

TEST_F(Charting, FhirRefusesAPatientWhoseAuthorityHasNoSystem) {
  const Profile fhir = shipped_profile("fhir-pocd");
  scene.patient.identifier.authority = "OTHER";
  EXPECT_THAT(check_patient(profile, scene.site, scene.patient.identifier), testing::IsEmpty());
  EXPECT_EQ(support::error_of([&] { (void)scene.build(fhir); }),
            "bed \"micu-12\" cannot be charted: the assigning authority \"OTHER\" has no FHIR system; add it to "
            "identifier_systems");
}

TEST_F(Charting, AnIdIsRefusedRatherThanCutOrGuessed) {
  EXPECT_THAT(check_patient(profile, scene.site, {" ", ""}), ElementsAre(HasSubstr("no id"), HasSubstr("authority")));
  EXPECT_THAT(check_patient(profile, scene.site, {"\xE9", "GENERAL"}), ElementsAre(HasSubstr("UTF-8")));
  EXPECT_THAT(check_patient(profile, scene.site, {"Ж23456789012345", "GENERAL"}), testing::IsEmpty());
  const PatientId long_id{"1234567890123456", "GENERAL"};
  EXPECT_THAT(check_patient(profile, scene.site, long_id),
              ElementsAre(HasSubstr("PID-3.1 (Patient identifier) has 16")));
  EXPECT_THAT(check_patient(own_profile("extends: ihe-pcd\nhl7: {longest: {PID-3.1: 20}}"), scene.site, long_id),
              testing::IsEmpty());
}

}  // namespace
}  // namespace ventgate::mapping
