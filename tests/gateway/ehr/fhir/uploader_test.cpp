#include "ventgate/gateway/ehr/fhir/writing/uploader.hpp"

#include <deque>

#include <fmt/format.h>
#include <gmock/gmock.h>

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;
using enum Outcome::Kind;
using testing::HasSubstr;
using testing::Not;

const mapping::Message two_values{"id",
                                  R"({"resourceType":"Bundle","type":"transaction","entry":[
      {"resource":{"resourceType":"Observation","identifier":[{"system":"urn:o","value":"1"}],
        "subject":{"identifier":{"system":"urn:mrn","value":"00123"}},"valueQuantity":{"value":5.0},
        "device":{"identifier":{"system":"urn:d","value":"peep"}}},"request":{"method":"POST","url":"Observation"}},
      {"resource":{"resourceType":"Observation","identifier":[{"system":"urn:o","value":"2"}],
        "subject":{"identifier":{"system":"urn:mrn","value":"00123"}},"valueQuantity":{"value":0.50},
        "device":{"identifier":{"system":"urn:d","value":"peep"}}},"request":{"method":"POST","url":"Observation"}}]})",
                                  R"({"resourceType":"Bundle","type":"transaction","entry":[
      {"fullUrl":"urn:uuid:1","resource":{"resourceType":"Device","identifier":[{"system":"urn:d","value":"mds"}]}},
      {"fullUrl":"urn:uuid:2","resource":{"resourceType":"DeviceMetric",
        "identifier":[{"system":"urn:d","value":"peep"}],"source":{"reference":"urn:uuid:1"}}}]})"};

std::string patient_entry(std::string_view id, std::string_view number = "00123", std::string_view more = "") {
  return fmt::format(
      R"({{"resource":{{"resourceType":"Patient","id":"{}","identifier":[{{"system":"urn:mrn","value":"{}"}}]{}}}}})",
      id, number, more);
}

HttpReply searchset(const std::vector<std::string>& entries, std::string_view more = "") {
  return {200, fmt::format(R"({{"resourceType":"Bundle","type":"searchset","entry":[{}]{}}})", fmt::join(entries, ","),
                           more)};
}

HttpReply transaction_response(std::string_view entries) {
  return {200, fmt::format(R"({{"resourceType":"Bundle","type":"transaction-response","entry":[{}]}})", entries)};
}

HttpReply stored_at(std::vector<std::string> locations) {
  for (std::string& location : locations) {
    location = fmt::format(R"({{"response":{{"status":"201 Created","location":"{}/_history/1"}}}})", location);
  }
  return transaction_response(fmt::to_string(fmt::join(locations, ",")));
}

const HttpReply patient_found = searchset({patient_entry("p1")});
const HttpReply tree_stored = stored_at({"Device/d1", "DeviceMetric/m1"});
const HttpReply values_stored = stored_at({"Observation/o1", "Observation/o2"});
const Instant noon = parse_timestamp("2030-01-05T12:00:00Z")->time;

class FhirSending : public testing::Test {
 protected:
  // The server gives exactly these replies.
  Outcome send(std::deque<HttpReply> script, const mapping::Message& message = two_values) {
    replies = std::move(script);
    requests.clear();
    Outcome outcome = uploader.send(message);
    EXPECT_THAT(replies, testing::IsEmpty());
    EXPECT_THAT(outcome.reason, Not(HasSubstr("00123")));
    return outcome;
  }
  void send_first() { ASSERT_EQ(send({patient_found, tree_stored, values_stored}).kind, confirmed); }

  static constexpr std::size_t most_trees = 4;
  std::deque<HttpReply> replies;
  std::vector<HttpRequest> requests;
  FhirUploader uploader{[this](const HttpRequest& request) {
                          requests.push_back(request);
                          if (replies.empty()) {
                            ADD_FAILURE() << "one request too many: " << request.target << request.body;
                            return HttpReply{};
                          }
                          HttpReply reply = replies.front();
                          replies.pop_front();
                          return reply;
                        },
                        [] { return noon; }, WriteMode{}, nullptr, most_trees};
};

TEST_F(FhirSending, SwapsInLiteralReferencesAndKeepsDecimals) {
  send_first();
  EXPECT_EQ(requests[0].target, "/Patient?identifier=urn%3Amrn%7C00123");
  EXPECT_EQ(requests[1].body, Json::parse(two_values.device_resources)->write());
  for (const char* value : {"5.0", "0.50"}) {
    EXPECT_THAT(requests[2].body,
                HasSubstr(fmt::format(R"("subject":{{"reference":"Patient/p1"}},"valueQuantity":{{"value":{}}},)"
                                      R"("device":{{"reference":"DeviceMetric/m1"}})",
                                      value)));
  }
}

TEST_F(FhirSending, SendsTheTreeOnceButSeesAMergeAtOnce) {
  send_first();
  const auto old_record = patient_entry("p1", "00123", R"(,"link":[{"type":"replaced-by"}])");
  EXPECT_EQ(send({searchset({old_record, patient_entry("p2")}), values_stored}).kind, confirmed);
  EXPECT_THAT(requests[1].body, testing::AllOf(HasSubstr("Patient/p2"), Not(HasSubstr("Patient/p1"))));
}

TEST_F(FhirSending, HoldsTheBedUnlessExactlyOnePatientHasTheIdentifier) {
  for (const HttpReply& reply : {
           searchset({}),
           searchset({patient_entry("p1", "123")}),
           searchset({patient_entry("p1"), patient_entry("p2")}),
           searchset({patient_entry("p1")}, R"(,"total":2)"),
           searchset({patient_entry("p1")}, R"(,"link":[{"relation":"next"}])"),
           searchset({patient_entry("p1", "00123", R"(,"active":false)")}),
           searchset({patient_entry("")}),
           HttpReply{400, "00123 is malformed"},
       }) {
    EXPECT_EQ(send({reply}).kind, retry_bed) << reply.body;
  }
  EXPECT_EQ(send({{200, "<html>Sign in</html>"}}).kind, retry);
}

TEST_F(FhirSending, EachStatusHasItsOutcome) {
  send_first();
  for (const int status : {0, 202, 204, 301, 307, 401, 403, 405, 406, 408, 415, 418, 429, 500, 502, 503, 504}) {
    EXPECT_EQ(send({patient_found, {status, values_stored.body}}).kind, retry) << status;
  }
  EXPECT_EQ(send({patient_found, {412}}).kind, rejected);
  EXPECT_EQ(send({patient_found, {409}, {409}, values_stored}).kind, confirmed);
  EXPECT_EQ(send({patient_found, {409}, {409}, {409}}).kind, retry_bed);
}

TEST_F(FhirSending, SaysWhetherPartOfTheMessageMayBeStored) {
  const Outcome split = send({patient_found, tree_stored, {413}, stored_at({"Observation/o1"}), {409}, {409}, {409}});
  EXPECT_EQ(split.kind, retry_bed);
  EXPECT_TRUE(split.partly_stored);
  EXPECT_FALSE(send({searchset({})}).partly_stored);
}

TEST_F(FhirSending, DuplicateDevicesHoldTheBed) { EXPECT_EQ(send({patient_found, {412}}).kind, retry_bed); }

TEST_F(FhirSending, ResolvesAgainWhenAnIdMayBeStale) {
  send_first();
  for (const int status : {400, 404, 410, 422}) {
    const std::string metric = fmt::format("DeviceMetric/m{}", status);
    EXPECT_EQ(send({patient_found, {status}, patient_found, stored_at({"Device/d", metric}), values_stored}).kind,
              confirmed);
    EXPECT_THAT(requests.back().body, HasSubstr(metric));
  }
}

TEST_F(FhirSending, GivesUpOnlyWithFreshIds) {
  send_first();
  const HttpReply refused{422, "00123 has no encounter"};
  const Outcome outcome = send({patient_found, refused, patient_found, tree_stored, refused});
  EXPECT_EQ(outcome.kind, rejected);
  EXPECT_EQ(outcome.reply, refused.body);
  EXPECT_EQ(send({patient_found, tree_stored, {404}}).kind, retry);
}

TEST_F(FhirSending, OnlyAMatchingResponseConfirms) {
  send_first();
  const std::string good = R"({"response":{"status":"200"}})";
  for (const HttpReply& reply : {
           HttpReply{200, ""},
           HttpReply{200, values_stored.body.substr(0, values_stored.body.size() - 1)},
           HttpReply{200, two_values.body},
           stored_at({"Observation/o1"}),
           tree_stored,
           transaction_response(good + ",{}"),
           transaction_response(good + R"(,{"response":{"status":"202 Accepted"}})"),
           transaction_response(good + R"(,{"response":{"status":"500"}})"),
           transaction_response(good + R"(,{"response":{"status":"200"},"resource":{"resourceType":"Observation",
             "id":"o9","identifier":[{"system":"urn:o","value":"9"}]}})"),
       }) {
    EXPECT_EQ(send({patient_found, reply}).kind, retry) << reply.body;
  }
  EXPECT_EQ(send({patient_found, transaction_response(good + ',' + good)}).kind, confirmed);
}

TEST_F(FhirSending, SplitsWhatIsTooLargeAndRemembersTheSize) {
  const HttpReply one_value = stored_at({"Observation/o1"});
  EXPECT_EQ(
      send({patient_found, {413}, stored_at({"Device/d1"}), stored_at({"DeviceMetric/m1"}), one_value, one_value}).kind,
      confirmed);
  EXPECT_THAT(requests[3].body, HasSubstr(R"("source":{"reference":"Device/d1"})"));
  EXPECT_THAT(requests[4].body, testing::AllOf(HasSubstr("5.0"), Not(HasSubstr("0.50"))));
  EXPECT_THAT(requests[5].body, testing::AllOf(HasSubstr("0.50"), HasSubstr("DeviceMetric/m1")));
  EXPECT_EQ(send({patient_found, one_value, {503}}).kind, retry);
}

TEST_F(FhirSending, SplitsWhenAnOutcomeSaysTooLarge) {
  send_first();
  for (const char* issue :
       {R"({"code":"too-costly"})",
        R"({"details":{"text":"Transaction requires strict isolation but has too many entries"}})"}) {
    const HttpReply too_large{400, fmt::format(R"({{"resourceType":"OperationOutcome","issue":[{}]}})", issue)};
    EXPECT_EQ(send({patient_found, too_large, too_large}).kind, rejected);
    EXPECT_THAT(requests[2].body, Not(HasSubstr("0.50")));
  }
  EXPECT_EQ(send({patient_found, values_stored}).kind, confirmed);
}

TEST_F(FhirSending, RetryAfterHoldsTheWholeDestination) {
  EXPECT_EQ(send({{429, "", "120"}}).retry_after, 2min);
  const Outcome outcome = send({patient_found, {409, "", "Sat, 05 Jan 2030 12:00:30 GMT"}});
  EXPECT_EQ(outcome.kind, retry);
  EXPECT_EQ(outcome.retry_after, 30s);
}

TEST(RetryAfter, ReadsEveryFormAndCapsIt) {
  EXPECT_EQ(parse_retry_after("Saturday, 05-Jan-30 12:01:00 GMT", noon), 1min);
  EXPECT_EQ(parse_retry_after("Sat Jan  5 12:01:00 2030", noon), 1min);
  EXPECT_EQ(parse_retry_after(std::string(400, '9'), noon), 1h);
  EXPECT_EQ(parse_retry_after("Fri, 31 Dec 9999 23:59:59 GMT", noon), 1h);
  for (const char* useless : {"", "0", "-5", "1.5", "soon", "Sat, 05 Jan 2030 11:59:59 GMT", "Sat, 45 Jan 2031"}) {
    EXPECT_EQ(parse_retry_after(useless, noon), std::nullopt) << useless;
  }
}

TEST_F(FhirSending, RejectsAMessageThatBreaksTheContract) {
  EXPECT_EQ(send({}, {"id", "MSH|^~\\&|", ""}).kind, rejected);
  EXPECT_EQ(send({}, {"id", two_values.device_resources, two_values.device_resources}).kind, rejected);
  EXPECT_EQ(send({patient_found}, {"id", two_values.body, ""}).kind, rejected);
  EXPECT_EQ(send({patient_found, values_stored}, {"id", two_values.body, two_values.body}).kind, rejected);
}

TEST_F(FhirSending, ForgetsTheTreeUsedLongestAgo) {
  const auto variant = [](std::size_t n) {
    return mapping::Message{"id", two_values.body, two_values.device_resources + std::string(n, ' ')};
  };
  for (std::size_t n = 0; n <= most_trees; ++n) {
    send({patient_found, tree_stored, values_stored}, variant(n));
  }
  EXPECT_EQ(send({patient_found, values_stored}, variant(1)).kind, confirmed);
  EXPECT_EQ(send({patient_found, tree_stored, values_stored}, variant(0)).kind, confirmed);
}

}  // namespace
}  // namespace ventgate::gateway
