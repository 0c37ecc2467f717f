#include "ventgate/gateway/ehr/fhir/writing/capabilities.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

namespace ventgate::gateway {
namespace {

constexpr std::string_view conditions = R"(,"conditionalCreate":true,"conditionalUpdate":true)";
constexpr std::string_view client_ids = R"(,"updateCreate":true)";

HttpReply statement(std::string_view interaction, std::string_view devices, std::string_view observations) {
  return {200, fmt::format(R"({{"resourceType":"CapabilityStatement","rest":[{{"mode":"client"}},{{"mode":"server",)"
                           R"("interaction":[{{"code":"{0}"}}],"resource":[{{"type":"Device"{1}}},)"
                           R"({{"type":"DeviceMetric"{1}}},{{"type":"Observation"{2}}}]}}]}})",
                           interaction, devices, observations)};
}

std::optional<WritePlan> plan_for(const HttpReply& reply) {
  const auto result = read_capabilities(reply, {});
  return result.index() == 0 ? std::optional{std::get<0>(result)} : std::nullopt;
}

TEST(Capabilities, DevicesAndObservationsEachGetTheirMode) {
  EXPECT_EQ(plan_for(statement("transaction", conditions, conditions)), WritePlan{});
  EXPECT_EQ(plan_for(statement("transaction", conditions, client_ids)), (WritePlan{{}, {.derived_ids = true}}));
  EXPECT_EQ(plan_for(statement("batch", client_ids, conditions)), (WritePlan{{false, true}, {false, false}}));
  // A withdrawal in a transaction is a conditional update.
  EXPECT_EQ(plan_for(statement("transaction", R"(,"conditionalUpdate":true)", R"(,"conditionalCreate":true)")),
            (WritePlan{{}, {.transactions = false}}));
}

TEST(Capabilities, NoModeIsChosenThatCouldStoreDuplicates) {
  EXPECT_EQ(plan_for(statement("transaction", conditions, "")), std::nullopt);
  EXPECT_EQ(plan_for(statement("transaction", "", R"(,"conditionalCreate":false)")), std::nullopt);
  EXPECT_EQ(plan_for(statement("batch", "", "")), std::nullopt);
}

TEST(Capabilities, TransactionsAreGuessedOnlyIfTheServerWillNotSay) {
  for (const HttpReply& reply :
       {HttpReply{404}, HttpReply{403}, HttpReply{501}, HttpReply{200, "<html/>"},
        HttpReply{200, R"({"resourceType":"CapabilityStatement"})"}, statement("transaction", "", "")}) {
    EXPECT_EQ(plan_for(reply), WritePlan{.guessed = true}) << reply.status << reply.body;
  }
  for (const int status : {0, 401, 429, 500, 503}) {
    EXPECT_EQ(plan_for({status}), std::nullopt) << status;
  }
}

}  // namespace
}  // namespace ventgate::gateway
