#include "ventgate/gateway/ehr/fhir/writing/encounter.hpp"

namespace ventgate::gateway {

OrRefusal<std::string> read_encounter_search(const HttpReply& reply, const Identifier& identifier,
                                             const std::string& patient, Instant now) {
  constexpr FhirStep step = FhirStep::encounter_search;
  if (reply.status != 200) {
    return refusal_by_status(step, reply.status, reply, now);
  }
  const auto bundle = Json::parse(reply.body);
  if (!bundle || !is_bundle(*bundle, "searchset")) {
    return refusal(step, Outcome::Kind::retry, "the reply is no FHIR search result", reply);
  }
  const auto hold = [&](std::string_view why) { return refusal(step, Outcome::Kind::retry_bed, why, reply); };
  std::vector<const Json*> found;
  for (const Json& entry : (*bundle)["entry"].items()) {
    const Json& encounter = entry["resource"];
    if (encounter["resourceType"].text() == "Encounter" && has_identifier(encounter, identifier) &&
        encounter["status"].text() != "entered-in-error") {
      found.push_back(&encounter);
    }
  }
  if (found.size() != 1) {
    return hold(found.empty() ? "no encounter has this identifier; register the visit, or check fhir.encounter"
                              : "several encounters have this identifier; have them told apart");
  }
  const Json& encounter = *found.front();
  if (reference_in_location("Patient", encounter["subject"]["reference"].text()) != patient) {
    return hold("the encounter with this identifier is not this patient's; check the visit number");
  }
  if (auto reference = literal_reference("Encounter", encounter["id"].text())) {
    return *std::move(reference);
  }
  return hold("the server gives the encounter no valid id");
}

}  // namespace ventgate::gateway
