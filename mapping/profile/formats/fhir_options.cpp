#include <algorithm>
#include <array>

#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/fields/placeholders.hpp"
#include "ventgate/mapping/profile/formats/options.hpp"

namespace ventgate::mapping {
namespace {

using NamedMode = std::pair<std::string_view, std::optional<WriteMode>>;
constexpr auto write_modes = std::to_array<NamedMode>({{"auto", std::nullopt},
                                                       {"transaction", WriteMode{}},
                                                       {"transaction-put", WriteMode{.derived_ids = true}},
                                                       {"single", WriteMode{.transactions = false}},
                                                       {"put", WriteMode{.transactions = false, .derived_ids = true}}});

std::string read_uri(const Setting& setting) {
  const auto uri = setting.text();
  if (uri && (uri->find(':') == std::string::npos || uri->find_first_of(" \t\r\n") != std::string::npos)) {
    setting.fault(quote(*uri) + " is not a URI, such as https://general.example/rows or urn:oid:1.2.3");
  }
  return uri.value_or("");
}

FhirOptions::Encounter read_encounter(const Layers& encounter) {
  encounter.allow({"system", "value"});
  const Setting value = encounter["value"].top();
  FhirOptions::Encounter read{read_uri(encounter.required("system").top()), value.text().value_or("{patient.visit}")};
  if (const std::string fault = check_placeholders(read.value); !fault.empty()) {
    value.fault(fault);
  } else if (identity_placeholders(read.value).empty()) {
    value.fault("would be the same for every patient; use {patient.visit} or {patient.account}");
  }
  return read;
}

}  // namespace

std::optional<WriteMode> read_write_mode(const Setting& mode) {
  const auto names = to_vector<std::string_view>(write_modes, &NamedMode::first);
  return write_modes.at(mode.index_among(names).value_or(0)).second;
}

std::string_view name_of(std::optional<WriteMode> mode) {
  return std::ranges::find(write_modes, mode, &NamedMode::second)->first;
}

FhirOptions read_fhir_options(const Layers& fhir) {
  fhir.allow({"systems", "device_tree", "status", "category", "encounter", "mode"});
  FhirOptions options;
  for (const auto& [name, system] : fhir["systems"].entries()) {
    options.systems[name] = read_uri(system.top());
  }
  options.device_tree = fhir["device_tree"].top().flag().value_or(true);
  constexpr auto statuses = std::to_array<std::string_view>({"preliminary", "final"});
  options.status = statuses.at(fhir["status"].top().index_among(statuses).value_or(0));
  options.mode = read_write_mode(fhir["mode"].top());
  if (const Layers encounter = fhir["encounter"]) {
    options.encounter = read_encounter(encounter);
  }
  return options;
}

}  // namespace ventgate::mapping
