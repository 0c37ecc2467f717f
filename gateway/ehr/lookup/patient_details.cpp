#include "ventgate/gateway/ehr/lookup/patient_details.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace ventgate::gateway {
namespace {

constexpr std::size_t year_only = 4;
constexpr std::size_t year_and_month = 7;
constexpr std::size_t whole_date = 10;

// A date may stop at the year, the month or the day. It then counts from its start.
std::optional<Instant> start_of_fhir_time(std::string_view text) {
  constexpr std::string_view pattern = "0000-01-01T00:00:00Z";
  const bool short_form = text.size() == year_only || text.size() == year_and_month || text.size() == whole_date;
  const auto stamp = parse_timestamp(fmt::format("{}{}", text, short_form ? pattern.substr(text.size()) : ""));
  return stamp ? std::optional{stamp->time} : std::nullopt;
}

// Returns the 18th birthday. If the birth date lacks its day or month, it returns the latest that this can be.
Instant coming_of_age(std::string_view birth_date) {
  const auto born = start_of_fhir_time(birth_date);
  if (!born) {
    return Instant::min();
  }
  const std::chrono::days doubt{birth_date.size() == year_only ? 366 : birth_date.size() == year_and_month ? 31 : 0};
  const std::chrono::year_month_day day{std::chrono::floor<std::chrono::days>(*born)};
  return std::chrono::sys_days{day + std::chrono::years{18}} + doubt;
}

Instant time_measured(const Json& observation) {
  for (const Json* time : {&observation["effectiveDateTime"], &observation["effectiveInstant"],
                           &observation["effectivePeriod"]["start"], &observation["issued"]}) {
    if (const auto instant = start_of_fhir_time(time->text())) {
      return *instant;
    }
  }
  return Instant::min();
}

bool is_height_of(const Json& observation, const std::string& patient, std::span<const std::string> codes) {
  const std::string_view status = observation["status"].text();
  return status != "entered-in-error" && status != "cancelled" && observation["valueQuantity"] &&
         is_observation_of(observation, patient, codes);
}

LookedUp demographics_of(const Json& patient) {
  LookedUp found;
  if (const std::string_view gender = patient["gender"].text(); gender == "female" || gender == "male") {
    found.patient.sex = gender == "female" ? Sex::female : Sex::male;
  }
  const std::string_view birth_date = patient["birthDate"].text();
  if (const auto born = start_of_fhir_time(birth_date); born && birth_date.size() == whole_date) {
    found.patient.birth_date = std::chrono::floor<std::chrono::days>(*born);
  }
  return found;
}

void add_height(LookedUp& found, std::span<const Json> heights, bool more_pages, Instant adult_from) {
  const Json& latest = *std::ranges::max_element(heights, {}, time_measured);
  if (more_pages && !std::ranges::is_sorted(heights, std::greater{}, time_measured)) {
    found.remark = "the server does not sort its heights, so the latest is not known";
  } else if (time_measured(latest) < adult_from) {
    found.remark = "the latest height has no date, or is from before the age of 18";
  } else {
    found.patient.height_cm = value_in_unit(latest["valueQuantity"], "cm");
    found.remark = found.patient.height_cm ? "" : "the latest height is not an exact value in a UCUM unit of length";
  }
}

}  // namespace

OrRefusal<LookedUp> look_up_details(const HttpExchange& exchange, const Identifier& identifier,
                                    std::span<const std::string> height_codes, Instant now) {
  const HttpReply patients = exchange({"GET", "/Patient?" + identifier_query(identifier)});
  const auto search = read_patient_search(patients, identifier, now);
  if (const auto* refused = std::get_if<Refusal>(&search)) {
    return *refused;
  }
  const auto& reference = std::get<std::string>(search);
  Json patient;
  for (const Json& candidate : resources_in(Json::parse(patients.body).value_or(Json{}), "Patient")) {
    if (literal_reference("Patient", candidate["id"].text()) == reference) {
      patient = candidate;
    }
  }
  LookedUp found = demographics_of(patient);

  const HttpReply reply = exchange({"GET", observation_search(reference, height_codes) + "&_sort=-date&_count=50"});
  if (is_passing_failure(reply.status)) {
    return refusal_by_status(FhirStep::height_search, reply.status, reply, now);
  }
  const Json bundle = Json::parse(reply.body).value_or(Json{});
  if (reply.status != 200 || !is_bundle(bundle, "searchset")) {
    found.remark = fmt::format("the search for heights gave HTTP {} and no result; check auth.scope", reply.status);
    return found;
  }
  std::vector<Json> heights = resources_in(bundle, "Observation");
  std::erase_if(heights, [&](const Json& observation) { return !is_height_of(observation, reference, height_codes); });
  if (!heights.empty()) {
    add_height(found, heights, has_more_pages(bundle, bundle["entry"].items().size()),
               coming_of_age(patient["birthDate"].text()));
  }
  return found;
}

}  // namespace ventgate::gateway
