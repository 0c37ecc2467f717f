#include "ventgate/gateway/platform/json/json.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "ventgate/gateway/ehr/fhir/reading/resource.hpp"

namespace ventgate::gateway {
namespace {

TEST(Json, WritesNumbersAsTheyWereRead) {
  const std::string text = R"({"a":[5.0,0.50,-0.0,1e2,12345678901234567890.123,"5.0"],"b":{"c":true,"d":null},"":[]})";
  EXPECT_EQ(Json::parse(text)->write(), text);
}

TEST(Json, ReadsWhatIsAbsentOrOfAnotherKindAsEmpty) {
  const Json json = *Json::parse(R"({"number":5,"list":["x"]})");
  EXPECT_EQ(json["number"].literal(), "5");
  EXPECT_EQ(json["number"].text(), "");
  EXPECT_EQ(json["list"].first().text(), "x");
  EXPECT_FALSE(json["list"][""]);
  EXPECT_FALSE(json["other"]["deeper"].first());
  EXPECT_TRUE(json.items().empty());
}

TEST(Json, RefusesWhatIsNotOneWholeValue) {
  using namespace std::string_view_literals;
  for (const auto text : {""sv, "{"sv, "{} {}"sv, "{}\0x"sv, "[1,]"sv, "\"\xFF\""sv, "\"\xE2"sv, "<html>"sv, "NaN"sv}) {
    EXPECT_FALSE(Json::parse(text).has_value()) << text;
  }
  EXPECT_TRUE(Json::parse("\xEF\xBB\xBF {}\r\n").has_value());
}

TEST(Json, LimitsDepthAndParts) {
  const auto nested = [](std::size_t depth) { return std::string(depth, '[') + std::string(depth, ']'); };
  EXPECT_TRUE(Json::parse(nested(64)).has_value());
  EXPECT_FALSE(Json::parse(nested(65)).has_value());
  EXPECT_FALSE(Json::parse(nested(1'000'000)).has_value());
  std::string wide = "[0";
  while (wide.size() < 1'000'000) {
    wide += ",0";
  }
  EXPECT_FALSE(Json::parse(wide + "]").has_value());
}

TEST(IdentifierQuery, EscapesForTheSearchAndForTheUrl) {
  EXPECT_EQ(identifier_query({"urn:x", "1,2|3 &+%"}), "identifier=urn%3Ax%7C1%5C%2C2%5C%7C3%20%26%2B%25");
  for (const char* other : {"identifier=a|b,c", "identifier=b", "identifier=a|b&x=1", "name=a|b", "identifier=a|%z"}) {
    EXPECT_FALSE(parse_identifier_query(other)) << other;
  }
}

RC_GTEST_PROP(IdentifierQuery, KeepsAnyText, (const std::string& system, const std::string& value)) {
  const Identifier identifier{system + "s", "v" + value};
  RC_ASSERT(parse_identifier_query(identifier_query(identifier)) == identifier);
}

TEST(Reference, ComesFromAnyFormOfLocation) {
  for (const char* location : {"Device/12", "Device/12/_history/3", "https://ehr.example/r4/Device/12/_history/3"}) {
    EXPECT_EQ(reference_in_location("Device", location), "Device/12");
  }
  for (const char* location : {"", "12", "Device/", "DeviceMetric/12", "Device/1 2"}) {
    EXPECT_FALSE(reference_in_location("Device", location)) << location;
  }
}

}  // namespace
}  // namespace ventgate::gateway
