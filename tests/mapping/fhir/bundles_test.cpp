#include <set>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>
#include <rapidjson/document.h>
#include <rapidjson/pointer.h>

#include "../scene.hpp"
#include "ventgate/support/errors.hpp"

namespace ventgate::mapping {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using Texts = std::vector<std::string>;

const Profile& pocd() {
  static const Profile profile = shipped_profile("fhir-pocd");
  return profile;
}

// What stands at a JSON pointer in each entry that has it. Numbers keep their digits.
Texts each_entry(const std::string& bundle, const char* pointer, const std::string& code = "") {
  rapidjson::Document document;
  document.Parse<rapidjson::kParseNumbersAsStringsFlag | rapidjson::kParseValidateEncodingFlag>(bundle.c_str());
  if (document.HasParseError()) {
    throw std::runtime_error("not JSON: " + bundle);
  }
  Texts found;
  for (const auto& entry : document["entry"].GetArray()) {
    const auto* value = rapidjson::Pointer(pointer).Get(entry);
    if (value != nullptr &&
        (code.empty() || *rapidjson::Pointer("/resource/code/coding/0/code").Get(entry) == code.c_str())) {
      found.emplace_back(value->GetString(), value->GetStringLength());
    }
  }
  return found;
}

std::string replace_all(std::string text, const std::string& from, const std::string& to) {
  for (auto place = text.find(from); place != std::string::npos; place = text.find(from, place + to.size())) {
    text.replace(place, from.size(), to);
  }
  return text;
}

// The search for each entry's first identifier.
Texts conditions_of(const std::string& bundle) {
  const Texts systems = each_entry(bundle, "/resource/identifier/0/system");
  Texts conditions = each_entry(bundle, "/resource/identifier/0/value");
  for (std::size_t i = 0; i < conditions.size(); ++i) {
    conditions[i] = "identifier=" + replace_all(systems.at(i), ":", "%3A") + "%7C" + conditions[i];
  }
  return conditions;
}

TEST(FhirTree, IsWrittenByConditionalUpdateWithParentsFirst) {
  const std::string tree = Scene().build(pocd()).device_resources;
  const Texts urls = each_entry(tree, "/fullUrl");
  const Texts types = each_entry(tree, "/resource/resourceType");
  const Texts parents = each_entry(tree, "/resource/parent/reference");
  const Texts requests = each_entry(tree, "/request/url");
  const Texts conditions = conditions_of(tree);
  ASSERT_EQ(parents.size(), urls.size() - 1);
  for (std::size_t i = 0; i < urls.size(); ++i) {
    EXPECT_EQ(requests.at(i), types.at(i) + "?" + conditions.at(i));
    EXPECT_TRUE(i == 0 || std::count(urls.begin(), urls.begin() + i, parents[i - 1]) == 1) << urls[i];
  }
  EXPECT_THAT(each_entry(tree, "/request/method"), testing::Each("PUT"));
  EXPECT_THAT(each_entry(tree, "/resource/source/reference"), testing::Each(urls.front()));
  EXPECT_EQ(std::ranges::count(types, "DeviceMetric"), pocd().rows.size());
  EXPECT_EQ(each_entry(tree, "/resource/identifier/0/value").front(), "02-00-00-00-00-00-00-02");
}

TEST(FhirTree, IsTheSameForAnyPatientWindowAndMarking) {
  Scene other;
  other.patient.identifier.id = "9";
  other.test_data = true;
  other.now = at("23:00:00");
  other.window = slice(other.window, {at("10:14:00"), at("10:14:02")});
  EXPECT_EQ(other.build(pocd()).device_resources, Scene().build(pocd()).device_resources);
}

TEST(FhirTree, NamesTheSourceDeviceOnlyWhereItIsKnown) {
  Scene scene;
  EXPECT_THAT(each_entry(scene.build(pocd()).device_resources, "/resource/manufacturer"),
              ElementsAre("Puritan Bennett"));
  scene.bed.device = {};
  EXPECT_THAT(scene.build(pocd()).device_resources,
              testing::Not(testing::ContainsRegex("manufacturer|modelNumber|\"\"")));
}

TEST(FhirObservations, AreCreatedOnceAndPointToAMetricOfTheTree) {
  const Message message = Scene().build(pocd());
  const Texts conditions = conditions_of(message.body);
  EXPECT_EQ(each_entry(message.body, "/request/ifNoneExist"), conditions);
  EXPECT_EQ(std::set(conditions.begin(), conditions.end()).size(), conditions.size());
  EXPECT_THAT(each_entry(message.body, "/resource/status"), testing::Each("preliminary"));
  EXPECT_THAT(each_entry(message.body, "/resource/subject/identifier/system"),
              testing::Each("https://general.example/mrn"));
  const Texts metrics = each_entry(message.body, "/resource/device/identifier/value");
  EXPECT_EQ(metrics.size(), conditions.size());
  EXPECT_THAT(metrics,
              testing::Each(testing::AnyOfArray(each_entry(message.device_resources, "/resource/identifier/0/value"))));
}

TEST(FhirObservations, NoIdentifierCanBeTakenForAReferenceAndRewritten) {
  const Message message = Scene().build(pocd());
  for (const std::string& bundle : {message.device_resources, message.body}) {
    EXPECT_THAT(conditions_of(bundle), testing::Each(testing::Not(HasSubstr("uuid"))));
  }
}

TEST(FhirObservations, OneLoincCodeFindsTheMedianAndTheFusedVolumes) {
  const std::string body = Scene().build(pocd()).body;
  EXPECT_EQ(std::ranges::count(each_entry(body, "/resource/code/coding/1/code"), "76221-1"), 3);
  EXPECT_THAT(each_entry(body, "/resource/code/coding/1/code", "152660"), ElementsAre("76221-1"));
  EXPECT_THAT(each_entry(body, "/resource/effectivePeriod/end", "152660"), ElementsAre("2030-01-05T10:15:00Z"));
  EXPECT_THAT(each_entry(body, "/resource/valueQuantity/value", "192513"), ElementsAre("955", "350"));
  EXPECT_THAT(each_entry(body, "/resource/effectiveDateTime"),
              ElementsAre("2030-01-05T10:14:04.020Z", "2030-01-05T10:14:10Z"));
  EXPECT_THAT(each_entry(body, "/resource/interpretation/0/coding/0/code"), ElementsAre("H"));
}

TEST(FhirObservations, DecimalsKeepTheRowsPrecision) {
  EXPECT_THAT(Scene().build(pocd()).body, HasSubstr(R"("valueQuantity":{"value":1.00,"unit":"s",)"));
}

TEST(FhirObservations, TheRateIsAVitalSign) {
  const std::string body = Scene().build(pocd()).body;
  EXPECT_THAT(each_entry(body, "/resource/code/coding/2/code", "151570"), ElementsAre("9279-1"));
  EXPECT_THAT(each_entry(body, "/resource/category/0/coding/0/code", "151570"), ElementsAre("vital-signs"));
}

TEST(FhirObservations, SimulatedDataIsMarkedOnEveryOne) {
  Scene scene;
  EXPECT_THAT(scene.build(pocd()).body, testing::Not(HasSubstr("HTEST")));
  scene.window.breaths.front().simulated = true;
  const std::string body = scene.build(pocd()).body;
  EXPECT_EQ(each_entry(body, "/resource/meta/security/0/code"), Texts(conditions_of(body).size(), "HTEST"));
}

TEST(FhirObservations, ATextSettingIsAnEnumerationWithNoUnit) {
  Profile profile = pocd();
  profile.rows.clear();
  add_setting_rows(profile);
  Scene scene;
  scene.window.reports = {{at("10:14:30"), {{"word", "A/C"}}}};
  const Message message = scene.build(profile);
  EXPECT_THAT(each_entry(message.body, "/resource/valueString"), ElementsAre("A/C"));
  EXPECT_THAT(each_entry(message.body, "/resource/meta/profile/0"), ElementsAre(HasSubstr("/EnumerationObservation")));
  EXPECT_THAT(each_entry(message.device_resources, "/resource/meta/profile/0").at(3),
              HasSubstr("/EnumerationDeviceMetric"));
  EXPECT_THAT(each_entry(message.device_resources, "/resource/category"), ElementsAre("setting", "setting"));
  EXPECT_THAT(each_entry(message.device_resources, "/resource/unit/coding/0/code"), ElementsAre("P"));
}

TEST(FhirWithdrawal, UpdatesTheSameObservationsAndChangesOnlyTheirStatus) {
  const Message sent = Scene().build(pocd());
  const Message withdrawal = withdraw_message(sent, Format::fhir, at("11:00:00"));
  const std::string expected =
      replace_all(replace_all(sent.body, "preliminary", "entered-in-error"),
                  R"("POST","url":"Observation","ifNoneExist":")", R"("PUT","url":"Observation?)");
  EXPECT_EQ(withdrawal.body, expected);
  EXPECT_EQ(withdrawal.device_resources, sent.device_resources);
  EXPECT_NE(withdrawal.id, sent.id);
  for (const std::string& body : {withdrawal.body, sent.body.substr(0, 2000), std::string{"MSH|"}}) {
    EXPECT_THAT(support::error_of([&] { withdraw_message({"1", body}, Format::fhir, {}); }), HasSubstr("no value"));
  }
}

RC_GTEST_PROP(FhirObservations, AnyTextSurvivesTheBundlesAndTheirWithdrawal, ()) {
  const std::string text = *awkward_text();
  Profile profile = pocd();
  profile.rows.clear();
  add_setting_rows(profile);
  profile.rows.front().label = text;
  Scene scene;
  scene.patient.identifier.id = scene.bed.device.model = text;
  scene.window.reports = {{at("10:14:30"), {{"word", "<" + text + ">"}}}};
  const Message sent = scene.build(profile);
  RC_ASSERT(each_entry(sent.device_resources, "/resource/modelNumber") == Texts{text});
  for (const Message& message : {sent, withdraw_message(sent, Format::fhir, {})}) {
    RC_ASSERT(each_entry(message.body, "/resource/subject/identifier/value") == Texts{text});
    RC_ASSERT(each_entry(message.body, "/resource/code/text") == Texts{text});
    RC_ASSERT(each_entry(message.body, "/resource/valueString") == Texts{"<" + text + ">"});
  }
}

}  // namespace
}  // namespace ventgate::mapping
