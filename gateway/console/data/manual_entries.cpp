#include <algorithm>

#include <fmt/format.h>

#include "ventgate/gateway/console/data/bed_data.hpp"
#include "ventgate/gateway/ehr/fhir/auth/client.hpp"
#include "ventgate/gateway/ehr/fhir/reading/replies.hpp"

namespace ventgate::gateway {
namespace {

bool is_manual_entry(const Json& observation, const std::string& patient, std::span<const std::string> codes) {
  const std::string_view status = observation["status"].text();
  return (status == "final" || status == "amended" || status == "corrected") && !observation["device"] &&
         is_observation_of(observation, patient, codes);
}

std::optional<ManualEntry> manual_entry_in(const Json& observation) {
  const auto tvi_ml = value_in_unit(observation["valueQuantity"], "mL");
  if (!tvi_ml) {
    return std::nullopt;
  }
  for (const Json* time : {&observation["effectiveDateTime"], &observation["effectiveInstant"],
                           &observation["effectivePeriod"]["start"]}) {
    if (const auto stamp = parse_timestamp(time->text()); stamp && stamp->zoned) {
      return ManualEntry{stamp->time, *tvi_ml};
    }
  }
  return std::nullopt;
}

std::string manual_entry_search(const std::string& patient, std::span<const std::string> codes, Period period) {
  return fmt::format("{}&status=final,amended,corrected&date=ge{}&date=le{}&_sort=-date&_count=500",
                     observation_search(patient, codes), format_iso(period.start), format_iso(period.end));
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
