#include "ventgate/gateway/ehr/fhir/writing/capabilities.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace ventgate::gateway {
namespace {

const Json* find_item(const Json& list, std::string_view key, std::string_view value) {
  const auto found = std::ranges::find(list.items(), value, [&](const Json& item) { return item[key].text(); });
  return found == list.items().end() ? nullptr : &*found;
}

bool takes_transactions(const Json& server) {
  return find_item(server["interaction"], "code", "transaction") != nullptr;
}

// The flags are optional, so their absence means "no" only in a statement that uses them somewhere.
bool says_nothing_useful(const Json& server) {
  const auto resources = server["resource"].items();
  const bool has_flags = std::ranges::any_of(resources, [](const Json& resource) {
    return resource["conditionalCreate"] || resource["conditionalUpdate"] || resource["updateCreate"];
  });
  return resources.empty() || (!has_flags && takes_transactions(server));
}

std::optional<WriteMode> safe_mode(const Json& server, std::initializer_list<std::string_view> types) {
  const auto all_have = [&](std::string_view flag) {
    return std::ranges::all_of(types, [&](std::string_view type) {
      const Json* resource = find_item(server["resource"], "type", type);
      return resource != nullptr && (*resource)[flag].literal() == "true";
    });
  };
  const bool transactions = takes_transactions(server);
  // A condition is preferred to a PUT, which would overwrite what a person has changed since.
  if (all_have("conditionalCreate")) {
    return WriteMode{.transactions = transactions && all_have("conditionalUpdate")};
  }
  if (all_have("updateCreate")) {
    return WriteMode{.transactions = transactions, .derived_ids = true};
  }
  // The device tree is all conditional updates.
  if (transactions && all_have("conditionalUpdate") && std::ranges::count(types, "Observation") == 0) {
    return WriteMode{};
  }
  return std::nullopt;
}

}  // namespace

OrRefusal<WritePlan> read_capabilities(const HttpReply& reply, Instant now, bool with_devices) {
  if (is_passing_failure(reply.status)) {
    return refusal_by_status(FhirStep::capabilities, reply.status, reply, now);
  }
  const Json statement = reply.status == 200 ? Json::parse(reply.body).value_or(Json{}) : Json{};
  const Json* server = find_item(statement["rest"], "mode", "server");
  if (statement["resourceType"].text() != "CapabilityStatement" || server == nullptr || says_nothing_useful(*server)) {
    return WritePlan{.guessed = true};
  }
  const auto observations = safe_mode(*server, {"Observation"});
  const auto tree = with_devices ? safe_mode(*server, {"Device", "DeviceMetric"}) : observations;
  if (!tree || !observations) {
    return refusal(FhirStep::capabilities, Outcome::Kind::retry,
                   fmt::format("the server declares neither conditional create nor update as create for {}, so what is "
                               "sent again could be stored twice; have one enabled, or set `mode` to accept that",
                               observations ? "Device and DeviceMetric" : "Observation"),
                   {});
  }
  return WritePlan{*tree, *observations};
}

std::string describe(const WritePlan& plan) {
  if (plan.guessed) {
    return "the server does not say what it supports, so transactions are tried; if it ignores ifNoneExist, a message "
           "that is sent again is stored twice; set `mode` once you know";
  }
  return fmt::format("by its capability statement, Observations go in mode {} and devices in mode {}",
                     name_of(plan.observations), name_of(plan.device_tree));
}

}  // namespace ventgate::gateway
