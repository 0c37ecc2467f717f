#include "ventgate/gateway/app/check/check.hpp"

#include "support/site_file.hpp"

namespace ventgate::gateway {
namespace {

using testing::ElementsAre;
using testing::StartsWith;

class CheckConfiguration : public SiteFileTest {
 protected:
  Findings check(const std::string& change) { return check_configuration(write_site(change), shipped, Instant{}); }
};

TEST_F(CheckConfiguration, FaultsComeByFileAndThenByLine) {
  folder.write("own.yaml", "extends: ./hl7.yaml\nrows: {tvi: {unit: kPa}}\ninterval: soon");
  const Findings findings = check(R"(window: soon
destinations: [{id: a, type: mllp, host: localhost, port: 1, profile: own.yaml}]
corrections: never
journal: {sync: soon})");
  EXPECT_THAT(without_folder(findings.faults),
              ElementsAre(StartsWith("site.yaml:6: "), StartsWith("site.yaml:8: "), StartsWith("site.yaml:9: "),
                          StartsWith("own.yaml:2: "), StartsWith("own.yaml:3: ")));
}

TEST_F(CheckConfiguration, AnUnusableRecordingIsAFaultAtItsSource) {
  std::string breath = "BS, S:1,\n";
  for (int sample = 0; sample < 100; ++sample) {
    breath += sample < 50 ? "30.0, 20.0\n" : "-30.0, 5.0\n";
  }
  folder.write("timeless.txt", breath + "BE\n");
  EXPECT_THAT(without_folder(check(source_with("type: replay, path: timeless.txt") + "\nwindow: soon").faults),
              ElementsAre(StartsWith("site.yaml:6: timeless.txt: the recording has no clock"),
                          StartsWith("site.yaml:7: window")));
  EXPECT_THAT(without_folder(check(source_with("type: replay, path: secret")).faults),
              ElementsAre(StartsWith("site.yaml:6: beds[0].source: secret")));
}

TEST_F(CheckConfiguration, ABedWithNoPatientOrNoWeightIsAWarning) {
  const auto warnings = [&](const std::string& change) { return without_folder(check(change).warnings); };
  EXPECT_THAT(warnings(""), ElementsAre(StartsWith("site.yaml:4: beds[0]: there is no patient and no adt")));
  EXPECT_THAT(warnings("adt: {listen: localhost:2576}"), testing::IsEmpty());
  EXPECT_THAT(warnings(bed_with("patient: {id: 1, authority: A, sex: male, height_cm: 1.8}")),
              ElementsAre(StartsWith("site.yaml:6: beds[0].patient.height_cm: no volume classes will be charted")));
}

}  // namespace
}  // namespace ventgate::gateway
