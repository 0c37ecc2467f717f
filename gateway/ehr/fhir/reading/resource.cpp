#include "ventgate/gateway/ehr/fhir/reading/resource.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/core/base/unit.hpp"
#include "ventgate/gateway/platform/net/url.hpp"
#include "ventgate/mapping/profile/terms.hpp"

namespace ventgate::gateway {
namespace {

constexpr std::string_view identifier_parameter = "identifier=";

// Unescaped, a comma in a patient's number would search for two patients.
std::string escape_search_value(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (std::string_view("\\,|$").find(c) != std::string_view::npos) {
      escaped += '\\';
    }
    escaped += c;
  }
  return escaped;
}

}  // namespace

std::optional<Identifier> read_identifier(const Json& identifier) {
  Identifier read{std::string(identifier["system"].text()), std::string(identifier["value"].text())};
  return read.system.empty() || read.value.empty() ? std::nullopt : std::optional{std::move(read)};
}

bool has_identifier(const Json& resource, const Identifier& identifier) {
  return std::ranges::any_of(resource["identifier"].items(),
                             [&](const Json& candidate) { return read_identifier(candidate) == identifier; });
}

std::string search_token(const Identifier& identifier) {
  return percent_encode(escape_search_value(identifier.system) + '|' + escape_search_value(identifier.value),
                        "?#/:;+@&=,$");
}

std::string identifier_query(const Identifier& identifier) {
  return std::string(identifier_parameter) + search_token(identifier);
}

std::optional<Identifier> parse_identifier_query(std::string_view query) {
  if (!query.starts_with(identifier_parameter) || query.find('&') != std::string_view::npos) {
    return std::nullopt;
  }
  const std::string token = percent_decode(query.substr(identifier_parameter.size()), true).value_or("");
  std::vector<std::string> parts(1);
  for (std::size_t i = 0; i < token.size(); ++i) {
    if (token[i] == '\\' && i + 1 < token.size()) {
      parts.back() += token[++i];
    } else if (token[i] == ',') {
      return std::nullopt;
    } else if (token[i] == '|') {
      parts.emplace_back();
    } else {
      parts.back() += token[i];
    }
  }
  if (parts.size() != 2 || parts[0].empty() || parts[1].empty()) {
    return std::nullopt;
  }
  return Identifier{parts[0], parts[1]};
}

std::optional<std::string> literal_reference(std::string_view type, std::string_view id) {
  // The standard's limit of 64 characters is not enforced, since some servers exceed it.
  const bool valid = !id.empty() && std::ranges::all_of(id, [](char c) {
    return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '-' || c == '.';
  });
  return valid ? std::optional{fmt::format("{}/{}", type, id)} : std::nullopt;
}

std::optional<std::string> reference_in_location(std::string_view type, std::string_view location) {
  const auto parts = split(location.substr(0, location.find("/_history/")), '/');
  if (parts.size() < 2 || parts[parts.size() - 2] != type) {
    return std::nullopt;
  }
  return literal_reference(type, parts.back());
}

void replace_references(Json& json, const Replacements& replacements) {
  if (const auto found = replacements.find(json["reference"].text()); found != replacements.end()) {
    json.set("reference", found->second);
  }
  for (Json& child : json.children()) {
    replace_references(child, replacements);
  }
}

Json make_bundle(std::string_view type, std::vector<Json> entries) {
  Json bundle;
  bundle.set("resourceType", "Bundle").set("type", type);
  if (!entries.empty()) {
    bundle.set("entry", Json::array(std::move(entries)));
  }
  return bundle;
}

bool is_bundle(const Json& json, std::string_view type) {
  return json["resourceType"].text() == "Bundle" && json["type"].text() == type;
}

std::vector<Json> resources_in(const Json& bundle, std::string_view resource_type) {
  std::vector<Json> resources;
  for (const Json& entry : bundle["entry"].items()) {
    if (entry["resource"]["resourceType"].text() == resource_type) {
      resources.push_back(entry["resource"]);
    }
  }
  return resources;
}

std::string observation_search(const std::string& patient, std::span<const std::string> codes) {
  const auto tokens = mapping::to_vector<std::string>(codes, [](const std::string& code) {
    const std::size_t bar = code.find('|');
    return search_token({code.substr(0, bar), code.substr(bar + 1)});
  });
  return fmt::format("/Observation?patient={}&code={}", patient, fmt::join(tokens, ","));
}

bool is_observation_of(const Json& observation, const std::string& patient, std::span<const std::string> codes) {
  return reference_in_location("Patient", observation["subject"]["reference"].text()) == patient &&
         std::ranges::any_of(observation["code"]["coding"].items(), [&](const Json& coding) {
           return std::ranges::count(codes, fmt::format("{}|{}", coding["system"].text(), coding["code"].text())) > 0;
         });
}

std::optional<double> value_in_unit(const Json& quantity, std::string_view unit) {
  const auto value = parse_number(quantity["value"].literal());
  const auto factor = conversion_factor(quantity["code"].text(), unit);
  if (!value || !factor || quantity["system"].text() != mapping::ucum_system || quantity["comparator"]) {
    return std::nullopt;
  }
  return *value * *factor;
}

}  // namespace ventgate::gateway
