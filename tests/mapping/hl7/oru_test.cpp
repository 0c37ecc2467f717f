#include <algorithm>
#include <array>
#include <iterator>
#include <sstream>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "../scene.hpp"
#include "ventgate/mapping/hl7/mllp.hpp"
#include "ventgate/mapping/hl7/parser.hpp"
#include "ventgate/support/errors.hpp"

namespace ventgate::mapping {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

const Profile& pcd() {
  static const Profile profile = shipped_profile("ihe-pcd");
  return profile;
}

Hl7Message oru_of(const Scene& scene, const Profile& profile = pcd()) {
  return parse_hl7(scene.build(profile).body).value();
}

// One field of every OBX that has this code, or of every OBX.
std::vector<std::string> obx_fields(const Hl7Message& message, int field, const std::string& code = "") {
  std::vector<std::string> found;
  for (const Hl7Segment& segment : message.segments) {
    if (segment.name() == "OBX" && (code.empty() || segment.text(3) == code)) {
      found.emplace_back(segment.raw(field));
    }
  }
  return found;
}

TEST(Pcd01, NamesItsProfileAndAsksForOneCommitAck) {
  const Message message = Scene().build(pcd());
  EXPECT_THAT(message.body,
              testing::StartsWith("MSH|^~\\&|VENTGATE^0200000000000001^EUI-64|GENERAL|EHR|GENERAL|20300105101501+0000||"
                                  "ORU^R01^ORU_R01|" +
                                  message.id +
                                  "|P|2.6|||AL|NE||UNICODE UTF-8|||"
                                  "IHE_PCD_001^IHE PCD^1.3.6.1.4.1.19376.1.6.1.1.1^ISO\r"));
  EXPECT_EQ(message.device_resources, "");
}

TEST(Pcd01, SaysOfThePatientWhatIsKnownAndNoMore) {
  Scene scene;
  scene.patient.birth_date = std::chrono::year{1970} / 2 / 3;
  scene.patient.visit = "V1";
  scene.patient.account = "A1";
  EXPECT_THAT(scene.build(pcd()).body,
              HasSubstr("\rPID|||00123^^^GENERAL^MR||Sample^Pat^^^^^L||19700203|F||||||||||A1^^^GENERAL^AN\r"
                        "PV1||I|MICU^12^A^GENERAL||||||||||||||||V1^^^GENERAL^VN\r"));
  scene.patient = {.identifier = scene.patient.identifier};
  EXPECT_THAT(scene.build(pcd()).body, HasSubstr("\rPID|||00123^^^GENERAL^MR||^^^^^^U\rPV1||I|MICU^12^A^GENERAL\r"));
}

TEST(Pcd01, ObrHasTheIdAndAPeriodThatMayEndWithinASecond) {
  Scene scene;
  scene.window = slice(scene.window, {at("10:14:00"), at("10:14:07.25")});
  const Hl7Message message = oru_of(scene);
  const Hl7Segment& obr = *message.find("OBR");
  EXPECT_EQ(obr.raw(3), message.header().text(10) + "^VENTGATE^0200000000000001^EUI-64");
  EXPECT_EQ(obr.raw(2), obr.raw(3));
  EXPECT_EQ(obr.raw(7), "20300105101400+0000");
  EXPECT_EQ(obr.raw(8), "20300105101407.25+0000");
}

TEST(Pcd01, TheMedianVolumeCarriesTheLoincCodeOfManualEntries) {
  EXPECT_THAT(Scene().build(pcd()).body,
              HasSubstr("|NM|152660^MDC_VOL_AWAY_TIDAL_INSP^MDC^76221-1^Tidal volume.inspired^LN|1.2.1.1|400|"
                        "263762^MDC_DIM_MILLI_L^MDC|||||R||||||ACALC^auto-calculation^MDC\r"));
}

TEST(Pcd01, EachFusedVolumeHasItsOwnTimeAndIsHighAboveTheTarget) {
  const Hl7Message message = oru_of(Scene());
  EXPECT_THAT(obx_fields(message, 5, "192513"), ElementsAre("955", "350"));
  EXPECT_THAT(obx_fields(message, 8, "192513"), ElementsAre("H", ""));
  EXPECT_THAT(obx_fields(message, 14, "192513"), ElementsAre("20300105101404.02+0000", "20300105101410+0000"));
  EXPECT_THAT(obx_fields(message, 3, "192513"), testing::Each(HasSubstr("^76221-1^")));
}

TEST(Pcd01, NamesTheSourceDeviceOnlyWhereItIsKnown) {
  Scene scene;
  EXPECT_THAT(obx_fields(oru_of(scene), 18, "70001"), ElementsAre("0200000000000002^^0200000000000002^EUI-64"));
  EXPECT_THAT(obx_fields(oru_of(scene), 5, "531970"), ElementsAre("Puritan Bennett"));
  EXPECT_THAT(obx_fields(oru_of(scene), 5, "531969"), ElementsAre("840"));
  scene.bed.device = {};
  EXPECT_THAT(obx_fields(oru_of(scene), 2), testing::Not(testing::Contains("ST")));
}

TEST(Pcd01, DeviceRowsStandOnlyAboveValuesThatArePresent) {
  Profile profile = pcd();
  add_setting_rows(profile);
  Scene scene;
  scene.bed.device = {};
  EXPECT_THAT(obx_fields(oru_of(scene, profile), 4, "70002"), testing::IsEmpty());

  scene.window.breaths.clear();
  scene.window.reports = {{at("10:14:30"), {{"word", "A/C"}, {"level", 40.0}}}};
  EXPECT_THAT(scene.build(profile).body,
              testing::EndsWith("\rOBX|2||70002^MDC_DEV_SYS_PT_VENT_VMD^MDC|1.1.0.0|||||||X\r"
                                "OBX|3||70003^MDC_DEV_SYS_PT_VENT_CHAN^MDC|1.1.1.0|||||||X\r"
                                "OBX|4|ST|W^Word^urn:own|1.1.1.1|A/C||||||R||||||MSET^manual-setting^MDC\r"
                                "OBX|5|NM|L^Level^urn:own|1.1.1.2|40|P^Percent^urn:own|||||R||||||"
                                "MSET^manual-setting^MDC\r"));
}

TEST(Pcd01, ContainmentPathsAreUniqueAndSortedDepthFirst) {
  const Profile profile = own_profile(R"(
extends: ihe-pcd
device: {vmds: {airway: {channels: {second: 2^Second^L}}}}
rows: {tvi: {channel: second}, peep: {channel: settings}})");
  std::vector<std::vector<int>> paths;
  for (std::string path : obx_fields(oru_of(Scene(), profile), 4)) {
    std::ranges::replace(path, '.', ' ');
    std::istringstream numbers(path);
    paths.emplace_back(std::istream_iterator<int>(numbers), std::istream_iterator<int>());
  }
  EXPECT_EQ(std::ranges::adjacent_find(paths, std::greater_equal{}), paths.end());
  EXPECT_THAT(paths, testing::IsSupersetOf<std::vector<int>>({{1, 1, 1, 1}, {1, 2, 0, 0}, {1, 2, 2, 0}, {1, 2, 2, 1}}));
}

TEST(Pcd01, SimulatedOrShiftedDataIsMarkedInTheHeaderAndOnEveryValue) {
  std::array<Scene, 2> scenes;
  scenes[0].test_data = true;
  scenes[1].window.breaths.back().simulated = true;
  for (const Scene& scene : scenes) {
    const Hl7Message message = oru_of(scene);
    EXPECT_EQ(message.header().text(11), "D");
    EXPECT_THAT(obx_fields(message, 8, "192513"), ElementsAre("H~TEST", "TEST"));
    for (const Hl7Segment& segment : message.segments) {
      EXPECT_TRUE(segment.name() != "OBX" || segment.raw(11) == "X" || segment.raw(8).ends_with("TEST"));
    }
  }
}

TEST(Pcd01, AWithdrawalRepeatsTheValuesAsSentInErrorUnderANewId) {
  const Message sent = Scene().build(pcd());
  const Message withdrawal = withdraw_message(sent, Format::hl7v2, at("11:00:00"));
  const Hl7Message before = parse_hl7(sent.body).value();
  const Hl7Message after = parse_hl7(withdrawal.body).value();
  EXPECT_EQ(after.header().text(7), "20300105110000+0000");
  EXPECT_EQ(after.header().text(10), withdrawal.id);
  EXPECT_EQ(after.find("OBR")->raw(3), withdrawal.id + "^VENTGATE^0200000000000001^EUI-64");
  EXPECT_THAT(withdrawal.body, testing::Not(HasSubstr(sent.id)));
  EXPECT_EQ(withdraw_message(sent, Format::hl7v2, at("12:00:00")).id, withdrawal.id);
  for (const int field : {3, 5, 14}) {
    EXPECT_EQ(obx_fields(after, field), obx_fields(before, field));
  }
  auto statuses = obx_fields(before, 11);
  std::ranges::replace(statuses, std::string{"R"}, std::string{"W"});
  EXPECT_EQ(obx_fields(after, 11), statuses);
  EXPECT_THAT(support::error_of([&] { withdraw_message(withdrawal, Format::hl7v2, {}); }), HasSubstr("no value"));
}

RC_GTEST_PROP(Pcd01, AnyTextSurvivesTheMessageItsFrameAndItsWithdrawal, ()) {
  const std::string text = *awkward_text();
  Profile profile = pcd();
  add_setting_rows(profile);
  Scene scene;
  scene.patient = {.identifier = {text, text}, .family_name = text, .given_name = text, .visit = text};
  scene.site.name = scene.site.facility = scene.bed.location.room = scene.bed.device.model = text;
  scene.window.reports = {{at("10:14:30"), {{"word", "<" + text + ">"}}}};
  const Message sent = scene.build(profile);
  for (const Message& message : {sent, withdraw_message(sent, Format::hl7v2, {})}) {
    const auto events = MllpReader(1 << 20).feed(frame_mllp(message.body));
    RC_ASSERT(events.size() == 1U);
    const Hl7Message read = parse_hl7(events.front().bytes).value();
    const Hl7Segment& pid = *read.find("PID");
    const Hl7Segment& pv1 = *read.find("PV1");
    for (const std::string& found : {read.header().text(3), read.header().text(4), pid.text(3), pid.text(3, 4),
                                     pid.text(5), pid.text(5, 2), pv1.text(3, 2), pv1.text(19),
                                     read.find("OBR")->text(3, 2), unescape_hl7(obx_fields(read, 5, "531969").at(0))}) {
      RC_ASSERT(found == text);
    }
    RC_ASSERT(unescape_hl7(obx_fields(read, 5, "W").at(0)) == "<" + text + ">");
  }
}

TEST(ClockRow, SaysOnlyWhatIsKnownOfTheHost) {
  const Profile profile = shipped_profile("ihe-pcd");
  const std::string id = Scene().build(profile).id;
  const auto row = [&](std::optional<bool> synchronised, const char* protocol) {
    Scene scene;
    scene.clock_synchronised = synchronised;
    scene.site.time_protocol = protocol;
    const Message message = scene.build(profile);
    EXPECT_EQ(message.id, id);
    const Hl7Segment first = *parse_hl7(message.body)->find("OBX");
    return first.text(3) == "68220" ? first.text(4) + " " + first.text(5, 2) : "";
  };
  EXPECT_EQ(row(true, "ntpv4"), "0.0.0.1 MDC_TIME_SYNC_NTPV4");
  EXPECT_EQ(row(true, "sntpv4"), "0.0.0.1 MDC_TIME_SYNC_SNTPV4");
  EXPECT_EQ(row(false, "ntpv4"), "0.0.0.1 MDC_TIME_SYNC_NONE");
  EXPECT_EQ(row(false, ""), "0.0.0.1 MDC_TIME_SYNC_NONE");
  EXPECT_EQ(row(true, ""), "");
  EXPECT_EQ(row(std::nullopt, "ntpv4"), "");
}

}  // namespace
}  // namespace ventgate::mapping
