#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ventgate/gateway/platform/json/json.hpp"

// The parts of FHIR R4 that the gateway and the test EHR both need.
namespace ventgate::gateway {

struct Identifier {
  std::string system;
  std::string value;

  auto operator<=>(const Identifier&) const = default;
};

// Returns nothing unless the identifier has both a system and a value.
std::optional<Identifier> read_identifier(const Json& identifier);
bool has_identifier(const Json& resource, const Identifier& identifier);

// "system|value", escaped for a search and then for a URL.
std::string search_token(const Identifier& identifier);
// "identifier=" and the search token.
std::string identifier_query(const Identifier& identifier);
// Reverses identifier_query. Returns nothing for any other query.
std::optional<Identifier> parse_identifier_query(std::string_view query);

// "Type/id". Nothing if `id` is not a FHIR id.
std::optional<std::string> literal_reference(std::string_view type, std::string_view id);
// A reference to the latest version, from a location such as "https://ehr.example/fhir/Device/12/_history/1".
std::optional<std::string> reference_in_location(std::string_view type, std::string_view location);

// Maps an entry's fullUrl to its literal reference.
using Replacements = std::map<std::string, std::string, std::less<>>;
void replace_references(Json& json, const Replacements& replacements);

Json make_bundle(std::string_view type, std::vector<Json> entries);
bool is_bundle(const Json& json, std::string_view type);
std::vector<Json> resources_in(const Json& bundle, std::string_view resource_type);

// A search for the Observations of `patient`, a literal reference, that have one of `codes`, each system|code.
std::string observation_search(const std::string& patient, std::span<const std::string> codes);
// A server may ignore a parameter of that search, so each result is checked with this.
bool is_observation_of(const Json& observation, const std::string& patient, std::span<const std::string> codes);
// Returns nothing unless the quantity is exact, and in a UCUM unit that converts to `unit`.
std::optional<double> value_in_unit(const Json& quantity, std::string_view unit);

}  // namespace ventgate::gateway
