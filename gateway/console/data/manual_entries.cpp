#include <algorithm>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/core/base/unit.hpp"
#include "ventgate/gateway/console/data/bed_data.hpp"
#include "ventgate/gateway/ehr/fhir/auth/client.hpp"
#include "ventgate/gateway/ehr/fhir/reading/replies.hpp"
#include "ventgate/mapping/profile/terms.hpp"

namespace ventgate::gateway {
namespace {

// A server may ignore a parameter, so each result is checked.
bool is_manual_entry(const Json& observation, const std::string& patient, std::span<const std::string> codes) {
  const std::string_view status = observation["status"].text();
  return (status == "final" || status == "amended" || status == "corrected") && !observation["device"] &&
         reference_in_location("Patient", observation["subject"]["reference"].text()) == patient &&
         std::ranges::any_of(observation["code"]["coding"].items(), [&](const Json& coding) {
           return std::ranges::count(codes, fmt::format("{}|{}", coding["system"].text(), coding["code"].text())) > 0;
         });
}

std::optional<ManualEntry> manual_entry_in(const Json& observation) {
  const Json& quantity = observation["valueQuantity"];
  const auto value = parse_number(quantity["value"].literal());
  const auto factor = conversion_factor(quantity["code"].text(), "mL");
  if (!value || !factor || quantity["system"].text() != mapping::ucum_system || quantity["comparator"]) {
    return std::nullopt;
  }
  for (const Json* time : {&observation["effectiveDateTime"], &observation["effectiveInstant"],
                           &observation["effectivePeriod"]["start"]}) {
    if (const auto stamp = parse_timestamp(time->text()); stamp && stamp->zoned) {
      return ManualEntry{stamp->time, *value * *factor};
    }
  }
  return std::nullopt;
}

std::string manual_entry_search(const std::string& patient, std::span<const std::string> codes, Period period) {
  std::vector<std::string> tokens;
  for (const std::string& code : codes) {
    const std::size_t bar = code.find('|');
    tokens.push_back(search_token({code.substr(0, bar), code.substr(bar + 1)}));
  }
  return fmt::format(
      "/Observation?patient={}&code={}&status=final,amended,corrected&date=ge{}&date=le{}&_sort=-date&_count=500",
      patient, fmt::join(tokens, ","), format_iso(period.start), format_iso(period.end));
}

}  // namespace

ManualEntries search_manual_entries(const Config& config, const mapping::PatientId& patient, Period period,
                                    Instant now) {
  const ConsoleSettings& console = *config.console;
  const auto destination = std::ranges::find(config.destinations, console.manual_entries_from, &DestinationConfig::id);
  const auto system = config.site.identifier_systems.find(patient.authority);
  if (destination == config.destinations.end() || system == config.site.identifier_systems.end()) {
    return {.problem = "no FHIR server is configured for this patient's identifier"};
  }
  FhirSettings transport = std::get<FhirSettings>(destination->transport);
  transport.timeout = std::min<Duration>(transport.timeout, std::chrono::seconds{5});
  FhirClient client(transport);
  const Identifier identifier{system->second, patient.id};
  const auto search =
      read_patient_search(client.exchange({"GET", "/Patient?" + identifier_query(identifier)}), identifier, now);
  const auto* reference = std::get_if<std::string>(&search);
  if (reference == nullptr) {
    std::string reason = std::get<Refusal>(search).outcome.reason;
    client.conceal(reason);
    return {.problem = reason};
  }
  const HttpReply reply = client.exchange({"GET", manual_entry_search(*reference, console.manual_entry_codes, period)});
  const Json bundle = Json::parse(reply.body).value_or(Json{});
  if (reply.status != 200 || !is_bundle(bundle, "searchset")) {
    return {.problem = reply.status == 0
                           ? "the FHIR server did not answer"
                           : fmt::format("the FHIR server answered the search with HTTP {}", reply.status)};
  }
  ManualEntries found;
  for (const Json& result : bundle["entry"].items()) {
    if (!is_manual_entry(result["resource"], *reference, console.manual_entry_codes)) {
      continue;
    }
    if (const auto entry = manual_entry_in(result["resource"]); !entry) {
      found.problem = "some have no exact time, or no exact volume in a UCUM unit";
    } else if (period.contains(entry->time)) {
      found.entries.push_back(*entry);
    }
  }
  if (has_more_pages(bundle, bundle["entry"].items().size())) {
    found.problem = "the server has more than it gave; choose a shorter period";
  }
  return found;
}

}  // namespace ventgate::gateway
