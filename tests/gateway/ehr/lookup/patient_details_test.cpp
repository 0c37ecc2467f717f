#include "ventgate/gateway/ehr/lookup/patient_details.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

struct Height {
  std::string_view time;
  std::string_view quantity = R"("value":170,"code":"cm")";
  std::string_view status = "final";
  std::string_view subject = "Patient/p1";
  std::string_view code = "height";
};

HttpReply heights_found(const std::vector<Height>& heights, std::string_view more = "") {
  std::vector<std::string> entries(heights.size());
  std::ranges::transform(heights, entries.begin(), [](const Height& height) {
    return fmt::format(R"({{"resource":{{"resourceType":"Observation","effectiveDateTime":"{}","status":"{}",)"
                       R"("valueQuantity":{{"system":"http://unitsofmeasure.org",{}}},"subject":{{"reference":"{}"}},)"
                       R"("code":{{"coding":[{{"system":"urn:c","code":"{}"}}]}}}}}})",
                       height.time, height.status, height.quantity, height.subject, height.code);
  });
  return {200, fmt::format(R"({{"resourceType":"Bundle","type":"searchset","entry":[{}]{}}})", fmt::join(entries, ","),
                           more)};
}

OrRefusal<LookedUp> ask_about(const HttpReply& heights, std::string_view born, std::string_view gender) {
  const HttpReply patients{
      200, fmt::format(
               R"({{"resourceType":"Bundle","type":"searchset","entry":[{{"resource":{{"resourceType":"Patient",)"
               R"("id":"p1","identifier":[{{"system":"urn:mrn","value":"1"}}],"birthDate":"{}","gender":"{}"}}}}]}})",
               born, gender)};
  const std::vector<std::string> codes{"urn:c|height"};
  return look_up_details(
      [&](const HttpRequest& request) { return request.target.starts_with("/Patient") ? patients : heights; },
      {"urn:mrn", "1"}, codes, {});
}

LookedUp details(const HttpReply& heights, std::string_view born = "1970-02-03", std::string_view gender = "female") {
  return std::get<LookedUp>(ask_about(heights, born, gender));
}

TEST(FhirDetails, TakesThePatientsLatestValidHeightInCentimetres) {
  const LookedUp found = details(heights_found({
      {"2030-01-05T09:00:00+02:00"},
      {"2030-01-05T08:00:00Z", R"("value":65,"code":"[in_i]")"},
      {"2029"},
      {.time = "2030-01-06", .status = "entered-in-error"},
      {.time = "2030-01-06", .subject = "Patient/p2"},
      {.time = "2030-01-06", .code = "weight"},
  }));
  EXPECT_DOUBLE_EQ(found.patient.height_cm.value_or(0), 165.1);
  EXPECT_EQ(found.patient.sex, Sex::female);
  EXPECT_EQ(found.patient.birth_date, 1970y / 2 / 3);
  EXPECT_EQ(found.remark, "");
}

TEST(FhirDetails, GuessesNoHeightAndSaysWhy) {
  for (const HttpReply& reply : {
           heights_found({{"2030-01-05", R"("value":170,"code":"kg")"}, {"2029-01-05"}}),
           heights_found({{"2030-01-05", R"("value":170,"unit":"cm")"}}),
           heights_found({{"2030-01-05", R"("value":170,"code":"cm","comparator":">")"}}),
           heights_found({{"1988-02-02"}}),
           heights_found({{""}}),
           heights_found({{"2028"}, {"2029"}}, R"(,"total":60)"),
           HttpReply{403},
       }) {
    const LookedUp found = details(reply);
    EXPECT_EQ(found.patient.height_cm, std::nullopt) << reply.body;
    EXPECT_NE(found.remark, "");
    EXPECT_EQ(found.patient.sex, Sex::female);
  }
  EXPECT_EQ(details(heights_found({{"2029"}, {"2028"}}, R"(,"total":60)")).patient.height_cm, 170);
}

TEST(FhirDetails, GuessesNoSexOrBirthDate) {
  const LookedUp found = details(heights_found({{"2030-06-01"}}), "2012", "other");
  EXPECT_EQ(found.patient, mapping::Patient{});
  EXPECT_EQ(details(heights_found({{"2030-06-01"}}), "2011").patient.height_cm, 170);
}

TEST(FhirDetails, AnOutageIsNoAnswer) { EXPECT_EQ(ask_about({503}, "1970", "male").index(), 1); }

}  // namespace
}  // namespace ventgate::gateway
