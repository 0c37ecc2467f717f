#include "ventgate/gateway/ehr/fhir/reading/replies.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <set>

#include <Poco/DateTime.h>
#include <Poco/DateTimeFormat.h>
#include <Poco/DateTimeParser.h>
#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"

namespace ventgate::gateway {
namespace {

struct Meaning {
  Outcome::Kind kind;
  std::string_view advice;
};

// A message is rejected only for a fault of its own. Whatever the site can put right keeps it waiting.
Meaning meaning_of(int status, FhirStep step) {
  using enum Outcome::Kind;
  const bool search =
      step == FhirStep::patient_search || step == FhirStep::height_search || step == FhirStep::encounter_search;
  if (step == FhirStep::capabilities && status >= 500) {
    return {retry, "the server failed or is unavailable; if only /metadata does, set `mode`"};
  }
  switch (status) {
    case 202:
      return {retry, "the server only queued the request, which is no proof of storage"};
    case 400:
    case 422:
      return search ? Meaning{retry_bed, "the server refuses the search; check identifier_systems"}
                    : Meaning{rejected, "the server refuses the content; its reply says why"};
    case 401:
      return {retry, "the server refuses the gateway's credentials, or wants some; check `auth`"};
    case 403:
      return {retry, "the server forbids this; check the gateway's rights there, and auth.scope"};
    case 404:
    case 410:
      return {retry, "not found; check the base URL"};
    case 405:
    case 406:
    case 415:
      return {retry, "the server does not take this request as FHIR JSON; check the base URL and `mode`"};
    case 409:
      return {retry_bed, "another writer is changing the same resources"};
    case 412:
      return {step == FhirStep::observations ? rejected : retry_bed,
              "several resources on the server have the same identifier; have the duplicates removed"};
    case 413:
      return {search ? retry_bed : rejected, "too large for the server, and it cannot be split further"};
    case 408:
    case 429:
      return {retry, "the server is busy"};
    default:
      break;
  }
  if (status >= 300 && status < 400) {
    return {retry, "redirects are not followed; check the base URL"};
  }
  return {retry, status >= 500 ? "the server failed or is unavailable" : "an unexpected status"};
}

// Some servers refuse a large transaction as bad content. Medplum takes eight conditional entries, and says so only
// in words.
bool says_too_large(const HttpReply& reply) {
  const Json outcome = Json::parse(reply.body).value_or(Json{});
  return std::ranges::any_of(outcome["issue"].items(), [](const Json& issue) {
    const std::string_view words = issue["details"]["text"].text();
    return issue["code"].text() == "too-costly" || words.ends_with("too many entries") ||
           words.ends_with("more update operations than allowed");
  });
}

// Reads a status such as "201 Created". Returns 0 if there is none.
int entry_status(const Json& entry) {
  const std::string_view text = entry["response"]["status"].text();
  int status = 0;
  std::from_chars(text.data(), text.data() + text.size(), status);
  return status >= 200 && status < 600 ? status : 0;
}

bool is_stored(int status) { return status >= 200 && status < 300 && status != 202; }

// Returns the reference that `entry` names: nothing if that is another resource than `sent`, empty if it names none.
std::optional<std::string> named_reference(const Json& entry, const Json& sent) {
  const std::string_view type = sent["resourceType"].text();
  const Json& echo = entry["resource"];
  const bool echoed = echo["resourceType"].text() == type;
  const auto identifier = read_identifier(sent["identifier"].first());
  if (echoed && echo["identifier"] && identifier && !has_identifier(echo, *identifier)) {
    return std::nullopt;
  }
  if (const Json& location = entry["response"]["location"]) {
    return reference_in_location(type, location.text());
  }
  if (echoed) {
    return literal_reference(type, echo["id"].text());
  }
  return !echo || echo["resourceType"].text() == "OperationOutcome" ? std::optional{std::string{}} : std::nullopt;
}

// Adds a check to named_reference: a resource that was sent with an id must be stored under that id.
std::optional<std::string> stored_reference(const Json& entry, const Json& sent) {
  auto named = named_reference(entry, sent);
  if (!named || !sent["id"]) {
    return named;
  }
  auto own = literal_reference(sent["resourceType"].text(), sent["id"].text());
  return named->empty() || named == own ? own : std::nullopt;
}

bool reports_error(const Json& outcome) {
  return std::ranges::any_of(outcome["issue"].items(), [](const Json& issue) {
    return issue["severity"].text() == "error" || issue["severity"].text() == "fatal";
  });
}

// A record that was merged into another keeps its identifier.
bool is_in_use(const Json& patient) {
  return patient["active"].literal() != "false" && std::ranges::none_of(patient["link"].items(), [](const Json& link) {
           return link["type"].text() == "replaced-by";
         });
}

}  // namespace

Refusal refusal(FhirStep step, Outcome::Kind kind, std::string_view why, const HttpReply& reply) {
  constexpr std::array names{"patient search", "capability statement", "device tree",
                             "observations",   "height search",        "encounter search"};
  return {0, {kind, fmt::format("{}: {}", names.at(static_cast<std::size_t>(step)), why), reply.body}};
}

bool is_passing_failure(int status) {
  return status == 0 || status == 401 || status == 408 || status == 429 || (status >= 500 && status != 501);
}

Refusal refusal_by_status(FhirStep step, int status, const HttpReply& reply, Instant now) {
  if (reply.status == 0) {
    Refusal unanswered = refusal(step, Outcome::Kind::retry, reply.failure, reply);
    unanswered.outcome.retry_after = parse_retry_after(reply.retry_after, now);
    return unanswered;
  }
  const int meant = (status == 400 || status == 422) && says_too_large(reply) ? 413 : status;
  const Meaning meaning = meaning_of(meant, step);
  Outcome outcome = refusal(step, meaning.kind, fmt::format("HTTP {}: {}", status, meaning.advice), reply).outcome;
  if (outcome.kind != Outcome::Kind::rejected) {
    outcome.retry_after = parse_retry_after(reply.retry_after, now);
  }
  // The wait that a server asks for is for the whole destination.
  if (outcome.retry_after) {
    outcome.kind = Outcome::Kind::retry;
    return {0, outcome};
  }
  return {meant, outcome};
}

bool has_more_pages(const Json& searchset, std::size_t seen) {
  if (const auto total = parse_number(searchset["total"].literal())) {
    return *total > static_cast<double>(seen);
  }
  return std::ranges::any_of(searchset["link"].items(),
                             [](const Json& link) { return link["relation"].text() == "next"; });
}

OrRefusal<std::string> read_patient_search(const HttpReply& reply, const Identifier& identifier, Instant now) {
  constexpr FhirStep step = FhirStep::patient_search;
  if (reply.status != 200) {
    return refusal_by_status(step, reply.status, reply, now);
  }
  const auto bundle = Json::parse(reply.body);
  if (!bundle || !is_bundle(*bundle, "searchset")) {
    return refusal(step, Outcome::Kind::retry, "the reply is no FHIR search result; check the base URL", reply);
  }
  // A server may ignore a parameter or match loosely, so each result is checked.
  const std::vector<Json> patients = resources_in(*bundle, "Patient");
  bool retired = false;
  std::set<std::string_view> ids;
  for (const Json& patient : patients) {
    if (has_identifier(patient, identifier) && is_in_use(patient)) {
      ids.insert(patient["id"].text());
    } else if (has_identifier(patient, identifier)) {
      retired = true;
    }
  }
  const auto hold = [&](std::string_view why) { return refusal(step, Outcome::Kind::retry_bed, why, reply); };
  if (ids.size() > 1 || has_more_pages(*bundle, patients.size())) {
    return hold("the server finds several patients for this identifier; have them told apart or merged");
  }
  if (ids.empty()) {
    return hold(retired ? "the patient's record is inactive or was merged into another; check the identifier"
                        : "no patient has this identifier; register the patient, or check it and identifier_systems");
  }
  if (auto reference = literal_reference("Patient", *ids.begin())) {
    return *std::move(reference);
  }
  return hold("the server gives the patient no valid id");
}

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
  std::vector<Json> found = resources_in(*bundle, "Encounter");
  std::erase_if(found, [&](const Json& encounter) {
    return !has_identifier(encounter, identifier) || encounter["status"].text() == "entered-in-error";
  });
  if (found.size() != 1) {
    return hold(found.empty() ? "no encounter has this identifier; register the visit, or check fhir.encounter"
                              : "several encounters have this identifier; have them told apart");
  }
  if (reference_in_location("Patient", found.front()["subject"]["reference"].text()) != patient) {
    return hold("the encounter with this identifier is not this patient's; check the visit number");
  }
  if (auto reference = literal_reference("Encounter", found.front()["id"].text())) {
    return *std::move(reference);
  }
  return hold("the server gives the encounter no valid id");
}

OrRefusal<std::vector<std::string>> read_transaction(const HttpReply& reply, std::span<const Json> sent, FhirStep step,
                                                     Instant now) {
  if (reply.status != 200 && reply.status != 201) {
    return refusal_by_status(step, reply.status, reply, now);
  }
  const auto unproven = [&](std::string_view why) {
    return refusal(step, Outcome::Kind::retry, fmt::format("HTTP {} confirms nothing: {}", reply.status, why), reply);
  };
  const auto bundle = Json::parse(reply.body);
  if (!bundle || !is_bundle(*bundle, "transaction-response")) {
    return unproven("the reply is no transaction-response; check the base URL");
  }
  const auto entries = (*bundle)["entry"].items();
  if (entries.size() != sent.size()) {
    return unproven(fmt::format("it has {} entries for the {} sent", entries.size(), sent.size()));
  }
  std::vector<std::string> references;
  for (const Json& entry : entries) {
    const std::size_t index = references.size();
    if (const int status = entry_status(entry); !is_stored(status)) {
      return status == 0 ? unproven(fmt::format("entry {} has no status", index + 1))
                         : refusal_by_status(step, status, reply, now);
    }
    auto reference = stored_reference(entry, sent[index]["resource"]);
    if (!reference || (reference->empty() && step == FhirStep::device_tree)) {
      return unproven(fmt::format("entry {} does not name the resource that was sent", index + 1));
    }
    references.push_back(*std::move(reference));
  }
  return references;
}

OrRefusal<std::string> read_single_write(const HttpReply& reply, const Json& sent, FhirStep step, Instant now) {
  if (!is_stored(reply.status)) {
    return refusal_by_status(step, reply.status, reply, now);
  }
  const auto body = trim(reply.body).empty() ? Json{} : Json::parse(reply.body);
  Json entry;
  entry.set("resource", body.value_or(Json{}));
  if (!reply.location.empty()) {
    entry.set("response", Json().set("location", reply.location));
  }
  auto reference = body && !reports_error(*body) ? stored_reference(entry, sent) : std::nullopt;
  if (!reference || (reference->empty() && step == FhirStep::device_tree)) {
    return refusal(step, Outcome::Kind::retry,
                   fmt::format("HTTP {} confirms nothing: it does not name the resource that was sent", reply.status),
                   reply);
  }
  return *std::move(reference);
}

OrRefusal<std::vector<std::string>> read_identifier_search(const HttpReply& reply, std::string_view type,
                                                           const Identifier& identifier, FhirStep step, Instant now) {
  if (is_passing_failure(reply.status)) {
    return refusal_by_status(step, reply.status, reply, now);
  }
  std::set<std::string> ids;
  const Json bundle = reply.status == 200 ? Json::parse(reply.body).value_or(Json{}) : Json{};
  for (const Json& resource : resources_in(bundle, type)) {
    if (has_identifier(resource, identifier) && literal_reference(type, resource["id"].text())) {
      ids.emplace(resource["id"].text());
    }
  }
  if (ids.size() > 1 && step == FhirStep::device_tree) {
    return refusal(step, Outcome::Kind::retry_bed, meaning_of(412, step).advice, reply);
  }
  return std::vector(ids.begin(), ids.end());
}

std::optional<Duration> parse_retry_after(std::string_view header, Instant now) {
  constexpr Duration longest = std::chrono::hours(1);
  header = trim(header);
  Duration wait{};
  if (!header.empty() && std::ranges::all_of(header, is_digit)) {
    wait = from_seconds(std::min(parse_number(header).value_or(to_seconds(longest)), to_seconds(longest)));
  } else {
    using Format = Poco::DateTimeFormat;
    const std::string& format = header.find(',') == std::string_view::npos   ? Format::ASCTIME_FORMAT
                                : header.find('-') == std::string_view::npos ? Format::HTTP_FORMAT
                                                                             : Format::RFC850_FORMAT;
    Poco::DateTime date;
    if (int offset_s = 0; Poco::DateTimeParser::tryParse(format, std::string(header), date, offset_s)) {
      wait = Instant(Duration(date.timestamp().epochMicroseconds())) - std::chrono::seconds(offset_s) - now;
    }
  }
  return wait > Duration{} ? std::optional{std::min(wait, longest)} : std::nullopt;
}

}  // namespace ventgate::gateway
