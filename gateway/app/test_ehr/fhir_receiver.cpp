#include "ventgate/gateway/app/test_ehr/fhir_receiver.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/test_ehr/flowsheet/made_up_entries.hpp"
#include "ventgate/mapping/base/digest.hpp"
#include "ventgate/mapping/profile/terms.hpp"

namespace ventgate::gateway {
namespace {

void demand(bool condition, const char* otherwise) {
  if (!condition) {
    throw Error(ErrorKind::input, otherwise);
  }
}

// The id is derived from the identifier, so that after a restart no id that a client remembers means something else.
std::string resource_id(const Identifier& identifier) {
  return mapping::Digest().add(identifier.system).add(identifier.value).code();
}

bool has_code(const Json& codings, std::string_view code) {
  return std::ranges::any_of(codings.items(), [&](const Json& coding) { return coding["code"].text() == code; });
}

Instant read_instant(const Json& time) {
  const auto stamp = parse_timestamp(time.text());
  demand(stamp && stamp->zoned, "an Observation needs an effective time with its offset");
  return stamp->time;
}

HttpReply capabilities(Instant now) {
  constexpr std::string_view writable = R"("interaction": [{"code": "create"}, {"code": "update"}],
    "conditionalCreate": true, "conditionalUpdate": true)";
  return {200, fmt::format(R"({{"resourceType": "CapabilityStatement", "status": "active", "date": "{0}",
"kind": "instance", "implementation": {{"description": "The test EHR of ventgate"}}, "fhirVersion": "4.0.1",
"format": ["json"], "rest": [{{"mode": "server", "interaction": [{{"code": "transaction"}}],
  "documentation": "Resources are written only in transactions, and only on condition of an identifier.", "resource": [
  {{"type": "Patient", "interaction": [{{"code": "search-type"}}],
    "searchParam": [{{"name": "identifier", "type": "token"}}]}},
  {{"type": "Device", {1}}},
  {{"type": "DeviceMetric", {1}}},
  {{"type": "Observation", {1}}}]}}]}}
)",
                           format_iso(now, 0), writable)};
}

}  // namespace

struct FhirReceiver::Change {
  std::string reference;
  bool update = false;
  std::optional<ReceivedValue> value;  // of an Observation
};

HttpReply fhir_error(int status, std::string_view issue_code, std::string_view text) {
  const Json issue = Json().set("severity", "error").set("code", issue_code).set("diagnostics", text);
  return {status, Json().set("resourceType", "OperationOutcome").set("issue", Json::array({issue})).write()};
}

HttpReply FhirReceiver::receive(const HttpRequest& request, Instant now) {
  constexpr std::string_view patient_search = "/Patient?";
  if (request.method == "GET" && request.target == "/metadata") {
    return capabilities(now);
  }
  if (request.method == "GET" && request.target.starts_with(patient_search)) {
    return search_patient(std::string_view(request.target).substr(patient_search.size()));
  }
  if (constexpr std::string_view search = "/Observation?patient=";
      request.method == "GET" && request.target.starts_with(search)) {
    return search_manual_entries(std::string_view(request.target).substr(search.size()));
  }
  if (request.method == "POST" && (request.target.empty() || request.target == "/")) {
    HttpReply reply = transact(request.body);
    inbox_.refusals += reply.status == 200 ? 0 : 1;
    return reply;
  }
  return fhir_error(405, "not-supported",
                    "the test EHR serves only metadata, Patient?identifier=, Observation?patient= and transactions");
}

HttpReply FhirReceiver::search_patient(std::string_view query) {
  const auto identifier = parse_identifier_query(query);
  if (!identifier || !ReceivedValue{identifier->value, identifier->system}.fits()) {
    return fhir_error(400, "not-supported", "search for one patient, as identifier=system|value");
  }
  std::vector<Json> entries;
  if (known_.include(identifier->value)) {
    const std::string id = resource_id(*identifier);
    patients_.put("Patient/" + id, *identifier);
    Json patient;
    patient.set("resourceType", "Patient")
        .set("id", id)
        .set("identifier", Json::array({Json().set("system", identifier->system).set("value", identifier->value)}))
        .set("name", Json::array({Json().set("text", "Test patient")}));
    entries.push_back(Json().set("resource", patient));
  }
  return {200, make_bundle("searchset", entries).set("total", Json::integer(std::ssize(entries))).write()};
}

// Parameters after the patient are ignored, which FHIR allows.
HttpReply FhirReceiver::search_manual_entries(std::string_view query) const {
  const std::string reference(query.substr(0, query.find('&')));
  const Identifier* patient = patients_.find(reference);
  std::vector<const ReceivedValue*> values;
  for (const auto& [identity, value] : inbox_.values) {
    if (patient != nullptr && value.patient == patient->value && value.authority == patient->system) {
      values.push_back(&value);
    }
  }
  std::vector<Json> entries;
  for (const auto& [window, tvi_ml] :
       tidal_volume_.empty() ? std::vector<MadeUpEntry>{} : make_up_entries(values, tidal_volume_.front().code)) {
    const Instant time = window.start + (window.end - window.start) / 2;
    const mapping::Coding& code = tidal_volume_.back();
    Json entry;
    entry.set("resourceType", "Observation")
        .set("status", "final")
        .set("code", Json().set("coding", Json::array({Json().set("system", code.system).set("code", code.code)})))
        .set("subject", Json().set("reference", reference))
        .set("effectiveDateTime", format_iso(time, 0))
        .set("valueQuantity", Json()
                                  .set("value", Json::integer(std::llround(tvi_ml)))
                                  .set("system", mapping::ucum_system)
                                  .set("code", "mL"))
        .set("note", Json::array({Json().set("text", "Made up by the test EHR")}));
    entries.push_back(Json().set("resource", entry));
  }
  return {200, make_bundle("searchset", entries).set("total", Json::integer(std::ssize(entries))).write()};
}

HttpReply FhirReceiver::transact(std::string_view body) {
  const auto bundle = Json::parse(body);
  if (!bundle || !is_bundle(*bundle, "transaction")) {
    return fhir_error(400, "structure", "expected a transaction Bundle in JSON");
  }
  // Nothing is stored until all of it has been read.
  std::vector<Change> changes;
  std::set<std::string> references;
  try {
    for (const Json& entry : (*bundle)["entry"].items()) {
      Change change = read_entry(entry);
      demand(references.insert(change.reference).second, "its identifier is in the transaction twice");
      changes.push_back(std::move(change));
    }
  } catch (const Error& error) {
    return fhir_error(422, "invalid", fmt::format("entry {}: {}", changes.size() + 1, error.what()));
  }
  auto responses = mapping::to_vector<Json>(changes, [&](const Change& change) { return apply(change); });
  return {200, make_bundle("transaction-response", std::move(responses)).write()};
}

FhirReceiver::Change FhirReceiver::read_entry(const Json& entry) const {
  const Json& resource = entry["resource"];
  const Json& request = entry["request"];
  const std::string type(resource["resourceType"].text());
  demand(type == "Observation" || type == "Device" || type == "DeviceMetric",
         "expected a Device, a DeviceMetric or an Observation");

  const std::string_view url = request["url"].text();
  const bool update = request["method"].text() == "PUT" && url.starts_with(type + '?');
  const bool create = request["method"].text() == "POST" && url == type;
  const auto identifier = parse_identifier_query(update ? url.substr(type.size() + 1) : request["ifNoneExist"].text());
  demand((create || update) && identifier && has_identifier(resource, *identifier),
         "expected a create or an update on condition of the resource's own identifier");
  return {fmt::format("{}/{}", type, resource_id(*identifier)), update,
          type == "Observation" ? std::optional{read_observation(resource)} : std::nullopt};
}

ReceivedValue FhirReceiver::read_observation(const Json& observation) const {
  const Identifier* patient = patients_.find(std::string(observation["subject"]["reference"].text()));
  demand(patient != nullptr, "its subject is no patient here");
  const Json& coding = observation["code"]["coding"].first();
  const Json& quantity = observation["valueQuantity"];
  const Json& period = observation["effectivePeriod"];
  const Json& label = observation["code"]["text"];
  const Json& text =
      observation["valueString"] ? observation["valueString"] : observation["valueCodeableConcept"]["text"];
  ReceivedValue value{
      .patient = patient->value,  // NOLINT(clang-analyzer-core.NonNullParamChecker): `demand` has thrown
      .authority = patient->system,
      .device = std::string(observation["device"]["reference"].text()),
      .system = std::string(coding["system"].text()),
      .code = std::string(coding["code"].text()),
      .name = std::string((label ? label : coding["display"]).text()),
      .value = std::string(quantity ? quantity["value"].literal() : text.text()),
      .unit = std::string(quantity["code"].text()),
      .unit_name = std::string(quantity["unit"].text()),
      .time = read_instant(period ? period["start"] : observation["effectiveDateTime"]),
      .end = period["end"] ? std::optional{read_instant(period["end"])} : std::nullopt,
      .high = has_code(observation["interpretation"].first()["coding"], "H"),
      .test_data = has_code(observation["meta"]["security"], "HTEST"),
      .withdrawn = observation["status"].text() == "entered-in-error",
  };
  demand(!observation["device"]["reference"] || devices_.find(value.device) != nullptr,
         "its device is not stored here");
  demand(!value.code.empty(), "an Observation needs a code");
  demand(!quantity || parse_number(value.value).has_value(), "a quantity needs a number");
  demand(value.fits(), "a text is too long");
  return value;
}

Json FhirReceiver::apply(const Change& change) {
  const bool exists = inbox_.values.find(change.reference) != nullptr || devices_.find(change.reference) != nullptr;
  if (!change.value) {
    devices_.put(change.reference, true);
  } else if (!exists || change.update) {
    inbox_.values.put(change.reference, *change.value);
  } else {
    ++inbox_.repeats;
  }
  return Json().set("response",
                    Json().set("status", exists ? "200 OK" : "201 Created").set("location", change.reference));
}

}  // namespace ventgate::gateway
