#include "ventgate/gateway/ehr/fhir/writing/uploader.hpp"

#include <iterator>
#include <utility>

#include "ventgate/mapping/base/digest.hpp"
#include "ventgate/mapping/fhir/transaction.hpp"

namespace ventgate::gateway {
namespace {

Refusal faulty_message(const std::string& why) { return {0, {Outcome::Kind::rejected, "the message " + why}}; }

// Returns no entries unless `text` is a transaction.
std::vector<Json> transaction_entries(std::string_view text) {
  auto bundle = Json::parse(text);
  if (!bundle || !is_bundle(*bundle, "transaction") || (*bundle)["entry"].items().empty()) {
    return {};
  }
  Json entries = bundle->take("entry");
  return {std::make_move_iterator(entries.children().begin()), std::make_move_iterator(entries.children().end())};
}

std::optional<Identifier> logical_reference(const Json& entry, std::string_view field) {
  return read_identifier(entry["resource"][field]["identifier"]);
}

void set_reference(Json& entry, std::string_view field, std::string_view reference) {
  Json resource = entry.take("resource");
  resource.set(field, std::move(Json().set("reference", reference)));
  entry.set("resource", std::move(resource));
}

// A reference stays logical (by identifier) if the server gave no id for its target.
void make_literal(Json& entry, std::string_view field, const LiteralReferences& references) {
  const auto found = references.find(logical_reference(entry, field).value_or(Identifier{}));
  if (found != references.end() && !found->second.empty()) {
    set_reference(entry, field, found->second);
  }
}

// A patient or encounter may have been merged or renumbered since the values were charted. Waiting for it would leave
// wrong values on the chart, so a withdrawal then names it by identifier alone.
bool can_do_without(const Json& entry, const HttpReply& search, const Refusal& refusal) {
  return entry["resource"]["status"].text() == "entered-in-error" && search.status == 200 &&
         refusal.outcome.kind == Outcome::Kind::retry_bed;
}

// Searches once for each resource of `type` that the Observations name in `field`. Nothing is remembered from one
// message to the next, so that a merge of patients takes effect at once.
template <class ReadSearch>
OrRefusal<LiteralReferences> search_each(const HttpExchange& exchange, std::span<const Json> observations,
                                         std::string_view field, const std::string& type, ReadSearch read) {
  LiteralReferences references;
  for (const Json& entry : observations) {
    const auto identifier = logical_reference(entry, field);
    if (!identifier && field == "subject") {
      return faulty_message("has an Observation that names no patient by system and identifier");
    }
    if (identifier && !references.contains(*identifier)) {
      const HttpReply reply = exchange({"GET", '/' + type + '?' + identifier_query(*identifier)});
      const OrRefusal<std::string> found = read(reply, *identifier, entry);
      const auto* refusal = std::get_if<Refusal>(&found);
      if (refusal != nullptr && !can_do_without(entry, reply, *refusal)) {
        return *refusal;
      }
      references[*identifier] = refusal != nullptr ? "" : std::get<std::string>(found);
    }
  }
  return references;
}

// Servers differ in how they refuse a reference to something that is gone.
bool may_be_stale_id(int status) { return status == 400 || status == 404 || status == 410 || status == 422; }

}  // namespace

FhirUploader::FhirUploader(HttpExchange exchange, std::function<Instant()> clock, std::optional<WriteMode> mode,
                           Notify notify, std::size_t most_trees)
    : exchange_(std::move(exchange)),
      clock_(std::move(clock)),
      notify_(std::move(notify)),
      writer_(exchange_, clock_),
      plan_(mode ? std::optional{WritePlan{*mode, *mode}} : std::nullopt),
      trees_(most_trees) {}

Outcome FhirUploader::send(const mapping::Message& message) {
  std::vector<Json> observations = transaction_entries(message.body);
  if (observations.empty()) {
    return faulty_message("is no FHIR transaction").outcome;
  }
  const std::string tree_key = mapping::Digest().add(message.device_resources).code(32);
  const bool remembered = trees_.contains(tree_key);
  wrote_observations_ = false;
  auto refusal = attempt(message.device_resources, tree_key, std::move(observations));
  if (refusal && may_be_stale_id(refusal->status) && remembered && !trees_.contains(tree_key)) {
    refusal = attempt(message.device_resources, tree_key, transaction_entries(message.body));
  }
  if (!refusal) {
    return {Outcome::Kind::confirmed};
  }
  if (plan_ && plan_->guessed) {
    plan_.reset();
  }
  // Even a refused transaction counts, since not every server rolls one back.
  refusal->outcome.partly_stored = wrote_observations_;
  return refusal->outcome;
}

std::optional<Refusal> FhirUploader::choose_plan(bool with_devices) {
  const HttpReply reply = exchange_({"GET", "/metadata"});
  const auto chosen = read_capabilities(reply, clock_(), with_devices);
  if (const auto* refusal = std::get_if<Refusal>(&chosen)) {
    return *refusal;
  }
  plan_ = std::get<WritePlan>(chosen);
  planned_with_devices_ = with_devices;
  if (std::exchange(announced_, plan_) != plan_) {
    notify_(plan_->guessed ? LogLevel::warning : LogLevel::info, describe(*plan_));
  }
  return std::nullopt;
}

std::optional<Refusal> FhirUploader::attempt(const std::string& device_resources, const std::string& tree_key,
                                             std::vector<Json> observations) {
  const auto read_patient = [&](const HttpReply& reply, const Identifier& identifier, const Json& /*entry*/) {
    return read_patient_search(reply, identifier, clock_());
  };
  const auto patients = search_each(exchange_, observations, "subject", "Patient", read_patient);
  if (const auto* refusal = std::get_if<Refusal>(&patients)) {
    return *refusal;
  }
  const auto read_encounter = [&](const HttpReply& reply, const Identifier& identifier, const Json& entry) {
    const std::string& patient = std::get<LiteralReferences>(patients).at(*logical_reference(entry, "subject"));
    return read_encounter_search(reply, identifier, patient, clock_());
  };
  const auto encounters = search_each(exchange_, observations, "encounter", "Encounter", read_encounter);
  if (const auto* refusal = std::get_if<Refusal>(&encounters)) {
    return *refusal;
  }
  // A plain Observation names its ventilator by EUI-64, where others name a metric of the device tree.
  const bool with_devices =
      !device_resources.empty() || logical_reference(observations.front(), "device").value_or(Identifier{}).system !=
                                       mapping::eui64_identifier("").system;
  // Only now, when the server is known to be up, can a missing statement be believed.
  if (auto refusal = plan_ && (planned_with_devices_ || !with_devices) ? std::nullopt : choose_plan(with_devices)) {
    return refusal;
  }
  if (auto refusal = with_devices ? refer_to_metrics(device_resources, tree_key, observations) : std::nullopt) {
    return refusal;
  }
  for (Json& entry : observations) {
    make_literal(entry, "subject", std::get<LiteralReferences>(patients));
    make_literal(entry, "encounter", std::get<LiteralReferences>(encounters));
  }
  wrote_observations_ = true;
  const auto result = writer_.write(std::move(observations), FhirStep::observations, plan_->observations);
  const auto* refusal = std::get_if<Refusal>(&result);
  if (refusal != nullptr && may_be_stale_id(refusal->status)) {
    trees_.forget(tree_key);
  }
  return refusal != nullptr ? std::optional{*refusal} : std::nullopt;
}

std::optional<Refusal> FhirUploader::refer_to_metrics(const std::string& device_resources, const std::string& tree_key,
                                                      std::vector<Json>& entries) {
  if (auto refusal = trees_.contains(tree_key) ? std::nullopt : store_tree(device_resources, tree_key)) {
    return refusal;
  }
  const LiteralReferences& tree = trees_.use(tree_key);
  for (Json& entry : entries) {
    const auto reference = tree.find(logical_reference(entry, "device").value_or(Identifier{}));
    if (reference == tree.end()) {
      return faulty_message("has an Observation whose device is not in its device tree");
    }
    set_reference(entry, "device", reference->second);
  }
  return std::nullopt;
}

std::optional<Refusal> FhirUploader::store_tree(const std::string& device_resources, const std::string& tree_key) {
  const std::vector<Json> entries = transaction_entries(device_resources);
  if (entries.empty()) {
    return faulty_message("has no device tree");
  }
  const auto stored = writer_.write(entries, FhirStep::device_tree, plan_->device_tree);
  if (const auto* refusal = std::get_if<Refusal>(&stored)) {
    return *refusal;
  }
  LiteralReferences references;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (const auto identifier = read_identifier(entries[i]["resource"]["identifier"].first())) {
      references.emplace(*identifier, std::get<0>(stored)[i]);
    }
  }
  trees_.add(tree_key, std::move(references));
  return std::nullopt;
}

}  // namespace ventgate::gateway
