#include "ventgate/gateway/app/check/schemas.hpp"

#include "ventgate/gateway/app/config/load_config.hpp"
#include "ventgate/mapping/schema/json_schema.hpp"

namespace ventgate::gateway {
namespace {

std::map<std::string, std::string> descriptions_of(std::string_view kind, const std::filesystem::path& shipped_profiles,
                                                   mapping::Faults& faults) {
  std::map<std::string, std::string> descriptions;
  for (const auto& [path, text] :
       mapping::Setting::load(shipped_profiles / "schemas/descriptions.yaml", faults)[kind].entries()) {
    descriptions[path] = text.text().value_or("");
  }
  return descriptions;
}

std::string write_site_schema(mapping::SchemaRequest request, const std::filesystem::path& shipped_profiles,
                              mapping::Faults& faults) {
  request.descriptions.merge(descriptions_of("configuration", shipped_profiles, faults));
  const auto describe_source = [&](const auto& table, std::string_view type) {
    for (const auto& key : table) {
      request.descriptions.try_emplace("beds[].source." + std::string(key.name),
                                       std::string(type).append(key.description));
    }
  };
  describe_source(adapters::recording_option_table(), "replay: ");
  describe_source(adapters::simulator_choices(), "simulator: ");
  describe_source(adapters::simulator_parameters(), "simulator: ");
  return mapping::write_json_schema(request, faults);
}

}  // namespace

std::string write_configuration_schema(const std::filesystem::path& shipped_profiles, mapping::Faults& faults) {
  const auto read = [&](const mapping::Setting& root, mapping::Faults& ignored) {
    read_config(root, shipped_profiles, ignored);
  };
  return write_site_schema({"ventgate configuration", read}, shipped_profiles, faults);
}

std::string write_collector_schema(const std::filesystem::path& shipped_profiles, mapping::Faults& faults) {
  return write_site_schema({.title = "ventgate collector",
                            .read = [](const mapping::Setting& root, mapping::Faults&) { read_collector_config(root); },
                            .descriptions = descriptions_of("collector", shipped_profiles, faults),
                            .borrowed = true},
                           shipped_profiles, faults);
}

std::string write_profile_schema(const std::filesystem::path& shipped_profiles, mapping::Faults& faults) {
  return mapping::write_json_schema(
      {"ventgate profile", mapping::probe_profile, descriptions_of("profile", shipped_profiles, faults), true}, faults);
}

}  // namespace ventgate::gateway
