#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ventgate/gateway/ehr/fhir/writing/capabilities.hpp"
#include "ventgate/gateway/ehr/fhir/writing/known_trees.hpp"
#include "ventgate/gateway/ehr/fhir/writing/writer.hpp"
#include "ventgate/gateway/platform/base/log.hpp"

namespace ventgate::gateway {

// Puts a message on a FHIR server: it finds the patient, stores the device tree and writes the Observations.
// Every request is safe to repeat, so a message that failed half-way can be sent again.
class FhirUploader {
 public:
  using Notify = std::function<void(LogLevel, std::string_view)>;

  // With no mode it reads the capability statement, and tells `notify` what it chose.
  // It remembers `most_trees` device trees. One that it has forgotten is sent again when it is next needed.
  FhirUploader(HttpExchange exchange, std::function<Instant()> clock, std::optional<WriteMode> mode, Notify notify,
               std::size_t most_trees = 20'000);

  Outcome send(const mapping::Message& message);

 private:
  std::optional<Refusal> attempt(const std::string& device_resources, const std::string& tree_key,
                                 std::vector<Json> observations);
  std::optional<Refusal> refer_to_metrics(const std::string& device_resources, const std::string& tree_key,
                                          std::vector<Json>& entries);
  std::optional<Refusal> store_tree(const std::string& device_resources, const std::string& tree_key);
  std::optional<Refusal> choose_plan(bool with_devices);

  HttpExchange exchange_;
  std::function<Instant()> clock_;
  Notify notify_;
  FhirWriter writer_;
  std::optional<WritePlan> plan_;
  std::optional<WritePlan> announced_;
  bool planned_with_devices_ = true;
  bool wrote_observations_ = false;  // for the message under way, whatever came of it
  KnownTrees trees_;                 // by the digest of the device resources
};

}  // namespace ventgate::gateway
