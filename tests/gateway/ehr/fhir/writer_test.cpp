#include "ventgate/gateway/ehr/fhir/writing/writer.hpp"

#include <deque>

#include <fmt/format.h>
#include <gmock/gmock.h>

namespace ventgate::gateway {
namespace {

constexpr WriteMode singly{.transactions = false};
constexpr WriteMode by_put{.transactions = false, .derived_ids = true};

Json observation_entry(std::string_view method) {
  return *Json::parse(fmt::format(R"({{"resource":{{"resourceType":"Observation",)"
                                  R"("identifier":[{{"system":"urn:o","value":"1"}}]}},"request":{{"method":"{}"}}}})",
                                  method));
}

HttpReply copies_found(std::vector<std::string> ids) {
  for (std::string& id : ids) {
    id = Json().set("resource", Json(observation_entry("")["resource"]).set("id", id)).write();
  }
  return {200, fmt::format(R"({{"resourceType":"Bundle","type":"searchset","entry":[{}]}})", fmt::join(ids, ","))};
}

class FhirWriting : public testing::Test {
 protected:
  Outcome::Kind write(const std::vector<Json>& entries, WriteMode mode, std::deque<HttpReply> replies) {
    requests.clear();
    FhirWriter writer(
        [&](const HttpRequest& request) {
          requests.push_back(request.method + ' ' + request.target);
          return replies.at(requests.size() - 1);
        },
        [] { return Instant{}; });
    const auto result = writer.write(entries, FhirStep::observations, mode);
    EXPECT_EQ(requests.size(), replies.size());
    return result.index() == 0 ? Outcome::Kind::confirmed : std::get<Refusal>(result).outcome.kind;
  }

  const Json value = observation_entry("POST");
  const Json withdrawal = observation_entry("PUT");
  std::vector<std::string> requests;
};

TEST_F(FhirWriting, TheDerivedIdNeverChanges) {
  EXPECT_EQ(write({value}, by_put, {{201}}), Outcome::Kind::confirmed);
  const std::string created = requests.back();
  EXPECT_EQ(created, "PUT /Observation/f2cd9256-05a2-8d2d-bf18-f55c40c46d77");
  EXPECT_EQ(write({withdrawal}, by_put, {{400}, {204}}), Outcome::Kind::confirmed);
  EXPECT_EQ(requests.back(), created);
}

TEST_F(FhirWriting, AWithdrawalReachesEveryCopyWhateverModeStoredIt) {
  for (const WriteMode mode : {singly, by_put}) {
    EXPECT_EQ(write({withdrawal}, mode, {copies_found({"a", "b"}), {200}, {200}}), Outcome::Kind::confirmed);
    EXPECT_THAT(requests, testing::ElementsAre(testing::_, "PUT /Observation/a", "PUT /Observation/b"));
    EXPECT_EQ(write({withdrawal}, mode, {{503}}), Outcome::Kind::retry);
  }
}

TEST_F(FhirWriting, AWithdrawalIsNotConfirmedByACreateThatChangedNothing) {
  const HttpReply existed{.status = 200, .location = "https://ehr.example/Observation/a/_history/1"};
  EXPECT_EQ(write({withdrawal}, singly, {copies_found({}), existed, {200}}), Outcome::Kind::confirmed);
  EXPECT_EQ(requests.back(), "PUT /Observation/a");
  EXPECT_EQ(write({withdrawal}, singly, {copies_found({}), {200}}), Outcome::Kind::retry_bed);
}

TEST_F(FhirWriting, ARefusedObservationDoesNotKeepTheOthersBack) {
  EXPECT_EQ(write({value, value}, singly, {{422}, {201}}), Outcome::Kind::rejected);
  EXPECT_EQ(write({value, value}, singly, {{422}, {503}}), Outcome::Kind::retry);
}

TEST_F(FhirWriting, OnlyAReplyAboutTheResourceConfirms) {
  for (const HttpReply& reply :
       {HttpReply{202}, HttpReply{200, "<html>Sign in</html>"}, HttpReply{200, R"({"resourceType":"Patient"})"},
        HttpReply{200, R"({"resourceType":"OperationOutcome","issue":[{"severity":"error"}]})"},
        HttpReply{.status = 201, .location = "Observation/another"}}) {
    EXPECT_EQ(write({value}, by_put, {reply}), Outcome::Kind::retry) << reply.body;
  }
}

}  // namespace
}  // namespace ventgate::gateway
