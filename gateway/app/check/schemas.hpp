#pragma once

#include <filesystem>
#include <string>

#include "ventgate/mapping/base/setting.hpp"

// The JSON Schemas that editors use, made from the readers themselves. Their descriptions are in
// profiles/schemas/descriptions.yaml; an undescribed key, or an unused description, is noted as a fault.
namespace ventgate::gateway {

std::string write_configuration_schema(const std::filesystem::path& shipped_profiles, mapping::Faults& faults);
std::string write_collector_schema(const std::filesystem::path& shipped_profiles, mapping::Faults& faults);
std::string write_profile_schema(const std::filesystem::path& shipped_profiles, mapping::Faults& faults);

}  // namespace ventgate::gateway
