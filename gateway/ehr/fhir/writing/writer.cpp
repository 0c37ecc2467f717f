#include "ventgate/gateway/ehr/fhir/writing/writer.hpp"

#include <algorithm>

#include "ventgate/mapping/base/digest.hpp"

namespace ventgate::gateway {
namespace {

constexpr int tries_on_conflict = 3;

template <class Value>
int status_of(const OrRefusal<Value>& result) {
  const auto* refusal = std::get_if<Refusal>(&result);
  return refusal != nullptr ? refusal->status : 200;
}

bool is_update(const Json& entry) { return entry["request"]["method"].text() == "PUT"; }

std::string type_of(const Json& resource) { return std::string(resource["resourceType"].text()); }

std::string reference_of(const Json& resource) { return type_of(resource) + '/' + std::string(resource["id"].text()); }

// Servers keep these ids, so the rule must never change.
std::string derived_id(const Identifier& identifier) {
  return mapping::Digest().add(identifier.system).add(identifier.value).uuid();
}

Json put_to(Json entry, const std::string& id) {
  Json resource = entry["resource"];
  resource.set("id", id);
  entry.set("request", Json().set("method", "PUT").set("url", reference_of(resource)));
  return entry.set("resource", std::move(resource));
}

// Unlike make_bundle, this copies no entry.
std::string write_transaction(std::span<const Json> entries) {
  std::string bundle = R"({"resourceType":"Bundle","type":"transaction","entry":[)";
  for (const Json& entry : entries) {
    bundle += &entry == entries.data() ? "" : ",";
    entry.append_to(bundle);
  }
  bundle += "]}";
  return bundle;
}

}  // namespace

FhirWriter::Stored FhirWriter::write(std::vector<Json> entries, FhirStep step, WriteMode mode) {
  if (mode != WriteMode{}) {
    auto addressed = address(entries, step, mode.derived_ids);
    if (const auto* refused = std::get_if<Refusal>(&addressed)) {
      return *refused;
    }
    entries = std::get<0>(std::move(addressed));
  }
  return mode.transactions ? post(entries, step) : write_each(entries, step);
}

// Turns entries into PUTs to the ids that they have or will have. What is to be updated is searched for first: it may
// have been stored in another mode, and a withdrawal must reach every copy.
OrRefusal<std::vector<Json>> FhirWriter::address(const std::vector<Json>& entries, FhirStep step, bool derived_ids) {
  std::vector<Json> addressed;
  Replacements known;
  for (Json entry : entries) {
    replace_references(entry, known);
    const std::string type = type_of(entry["resource"]);
    const auto identifier = read_identifier(entry["resource"]["identifier"].first());
    if (!identifier) {
      return refusal(step, Outcome::Kind::rejected, "the message has a resource without an identifier", {});
    }
    OrRefusal<std::vector<std::string>> found;
    if (is_update(entry)) {
      const HttpReply reply = exchange_({"GET", '/' + type + '?' + identifier_query(*identifier)});
      found = read_identifier_search(reply, type, *identifier, step, clock_());
    }
    if (const auto* refused = std::get_if<Refusal>(&found)) {
      return *refused;
    }
    std::vector<std::string>& ids = std::get<0>(found);
    if (ids.empty() && !derived_ids) {
      addressed.push_back(std::move(entry));
      continue;
    }
    if (ids.empty()) {
      ids.push_back(derived_id(*identifier));
    }
    for (const std::string& id : ids) {
      addressed.push_back(put_to(entry, id));
    }
    if (const std::string_view url = entry["fullUrl"].text(); !url.empty()) {
      known.emplace(url, reference_of(addressed.back()["resource"]));
      // No two entries of a transaction may share a fullUrl.
      for (Json& copy : std::span(addressed).last(ids.size() - 1)) {
        copy.set("fullUrl", "urn:uuid:" + mapping::Digest().add(reference_of(copy["resource"])).uuid());
      }
    }
  }
  return addressed;
}

// An Observation that is refused for its content does not keep the others from the chart.
FhirWriter::Stored FhirWriter::write_each(std::span<Json> entries, FhirStep step) {
  std::vector<std::string> references;
  Replacements stored;
  std::optional<Refusal> first_rejection;
  for (Json& entry : entries) {
    replace_references(entry, stored);
    auto result = write_one(entry, step);
    if (const auto* refused = std::get_if<Refusal>(&result)) {
      if (step != FhirStep::observations || refused->outcome.kind != Outcome::Kind::rejected) {
        return *refused;
      }
      first_rejection = first_rejection.value_or(*refused);
      continue;
    }
    references.push_back(std::get<0>(std::move(result)));
    if (const std::string_view url = entry["fullUrl"].text(); !url.empty() && !references.back().empty()) {
      stored.emplace(url, references.back());
    }
  }
  return first_rejection ? Stored(*first_rejection) : Stored(std::move(references));
}

OrRefusal<std::string> FhirWriter::write_one(const Json& entry, FhirStep step) {
  auto result = send_resource(entry["resource"], step);
  const auto* reference = std::get_if<0>(&result);
  if (reference == nullptr || step != FhirStep::observations || !is_update(entry) || entry["resource"]["id"]) {
    return result;
  }
  // The search found nothing to withdraw, but its index may lag. If the create found it, it has changed nothing.
  if (reference->empty()) {
    return refusal(step, Outcome::Kind::retry_bed, "the server does not say which Observation to withdraw", {});
  }
  return send_resource(put_to(entry, reference->substr(reference->find('/') + 1))["resource"], step);
}

// Sends an update if the resource has an id, and otherwise a conditional create.
OrRefusal<std::string> FhirWriter::send_resource(const Json& resource, FhirStep step) {
  const HttpRequest request = resource["id"]
                                  ? HttpRequest{"PUT", '/' + reference_of(resource), resource.write()}
                                  : HttpRequest{"POST", '/' + type_of(resource), resource.write(),
                                                identifier_query(*read_identifier(resource["identifier"].first()))};
  for (int tries = 1;; ++tries) {
    const HttpReply reply = exchange_(request);
    auto result = read_single_write(reply, resource, step, clock_());
    if (status_of(result) != 409 || tries == tries_on_conflict) {
      return result;
    }
  }
}

FhirWriter::Stored FhirWriter::post(std::span<Json> entries, FhirStep step) {
  if (entries.size() >= too_many_entries_) {
    return post_halves(entries, step);
  }
  const HttpRequest request{"POST", "", write_transaction(entries)};
  for (int tries = 1;; ++tries) {
    const HttpReply reply = exchange_(request);
    auto result = read_transaction(reply, entries, step, clock_());
    if (status_of(result) == 413 && entries.size() > 1) {
      return post_halves(entries, step);
    }
    if (status_of(result) != 409 || tries == tries_on_conflict) {
      return result;
    }
  }
}

// Parents come first, so the second half can refer to the first by the ids that it was given.
FhirWriter::Stored FhirWriter::post_halves(std::span<Json> entries, FhirStep step) {
  const std::size_t half = entries.size() / 2;
  auto result = post(entries.first(half), step);
  auto* references = std::get_if<0>(&result);
  if (references == nullptr) {
    return result;
  }
  Replacements stored;
  for (std::size_t i = 0; i < half; ++i) {
    if (const std::string_view url = entries[i]["fullUrl"].text(); !url.empty() && !(*references)[i].empty()) {
      stored.emplace(url, (*references)[i]);
    }
  }
  for (Json& entry : entries.subspan(half)) {
    replace_references(entry, stored);
  }
  auto rest = post(entries.subspan(half), step);
  const auto* more = std::get_if<0>(&rest);
  if (more == nullptr) {
    return rest;
  }
  references->insert(references->end(), more->begin(), more->end());
  too_many_entries_ = std::min(too_many_entries_, entries.size());
  return result;
}

}  // namespace ventgate::gateway
