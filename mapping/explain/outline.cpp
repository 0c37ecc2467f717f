#include "ventgate/mapping/explain/outline.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/explain/contents.hpp"
#include "ventgate/mapping/fields/field_names.hpp"
#include "ventgate/mapping/table/export.hpp"

namespace ventgate::mapping {
namespace {

void note(TracedPart& part, std::string_view address, std::string_view name, std::string_view value) {
  if (!value.empty()) {
    part.fields.push_back({std::string(address), std::string(name), std::string(value)});
  }
}

void note_fields(TracedPart& part, const SiteFields& fields) {
  for (const auto& [address, text] : fields) {
    note(part, to_text(address), field_name(address.segment, address.field), text.empty() ? "(left empty)" : text);
  }
}

void note_hl7(TracedPart& part, const Hl7Options& hl7) {
  note(part, "hl7.version", "Version", name_of(hl7.version));
  note(part, "hl7.message_profile", "Message profile", fmt::format("{}", fmt::join(hl7.message_profile, "^")));
  note(part, "hl7.character_set", "Character set", hl7.character_set);
  note(part, "hl7.device_rows", "Device rows", hl7.device_rows ? "yes" : "no");
  note(part, "hl7.status", "Result status", hl7.status);
  note(part, "hl7.high_flag", "Flag above the target", hl7.high_flag);
  note(part, "hl7.patient_id_type", "Type of the patient's id", hl7.patient_id_type);
  note(part, "hl7.patient_class", "Patient class", hl7.patient_class);
  note(part, "hl7.unfit_name", "A name that does not fit", hl7.hold_unfit_name ? "holds the data" : "is left out");
  std::vector<std::string> limits;
  limits.reserve(hl7.longest.size());
  for (const auto& [address, longest] : hl7.longest) {
    limits.push_back(fmt::format("{} {}", to_text(address), longest));
  }
  note(part, "hl7.longest", "Longest fields", fmt::format("{}", fmt::join(limits, ", ")));
  note_fields(part, hl7.fields);
}

void note_fhir(TracedPart& part, const FhirOptions& fhir) {
  note(part, "fhir.device_tree", "Devices and metrics", fhir.device_tree ? "sent" : "not sent");
  note(part, "fhir.status", "Status", fhir.status);
  note(part, "fhir.encounter", "Encounter", fhir.encounter ? fhir.encounter->system + "|" + fhir.encounter->value : "");
  note(part, "fhir.mode", "Default mode of sending", fhir.mode);
  for (const auto& [name, uri] : fhir.systems) {
    note(part, "fhir.systems." + name, "System " + name, uri);
  }
}

std::string spelled(const Coding& code) { return fmt::format("{}^{}^{}", code.code, code.name, code.system); }

TracedPart outline_row(const Row& row, const TableRow& cells) {
  TracedPart part{"row " + row.name};
  for (std::size_t column = 2; column < cells.size(); ++column) {
    note(part, table_columns.at(column), "", cells.at(column));
  }
  note(part, "unit_code", "", row.is_text() ? "" : spelled(row.unit_code));
  note(part, "category", "", row.category ? spelled(*row.category) : "");
  for (std::size_t i = 2; i < row.codes.size(); ++i) {
    note(part, fmt::format("further_codes[{}]", i - 2), "", spelled(row.codes[i]));
  }
  for (const auto& [text, code] : row.value_codes) {
    note(part, "values." + text, "", spelled(code));
  }
  note_fields(part, row.fields);
  return part;
}

void compare_parts(const TracedPart& before, const TracedPart& after, std::vector<Difference>& found) {
  const auto value_in = [](const TracedPart& part, const std::string& address) {
    const auto field = std::ranges::find(part.fields, address, &TracedField::address);
    return field == part.fields.end() ? "" : field->value;
  };
  for (const TracedField& field : before.fields) {
    const std::string value = value_in(after, field.address);
    const bool counter = field.address == "OBX-1" ||
                         (field.address == "OBX-4" && !value.empty() &&
                          value.substr(0, value.rfind('.')) == field.value.substr(0, field.value.rfind('.')));
    if (value != field.value && !counter) {
      found.push_back({before.title, field.address, field.name, field.value, value});
    }
  }
  for (const TracedField& field : after.fields) {
    if (value_in(before, field.address).empty()) {
      found.push_back({after.title, field.address, field.name, "", field.value});
    }
  }
}

}  // namespace

Trace outline_profile(const Profile& profile) {
  constexpr std::array value_times{"the window", "the window's start", "the window's end"};
  TracedPart settings{"settings"};
  note(settings, "format", "Format",
       profile.format == Format::fhir ? "FHIR R4, JSON"
       : profile.alerts               ? "HL7 v2, ORU^R40"
                                      : "HL7 v2, ORU^R01");
  note(settings, "interval", "Interval", profile.interval ? format_duration(*profile.interval) : "");
  note(settings, "timezone", "Time zone", profile.zone ? profile.zone->name() : "the site's");
  note(settings, "value_time", "Time of a window's value",
       value_times.at(static_cast<std::size_t>(profile.value_time)));
  note(settings, "require", "Held until known", fmt::format("{}", fmt::join(profile.required, ", ")));
  note(settings, "leak_note", "Note on a value that is corrected for a leak",
       profile.rows.empty() ? "" : profile.leak_note);
  if (profile.format == Format::fhir) {
    note_fhir(settings, profile.fhir);
  } else {
    note_hl7(settings, profile.hl7);
  }
  Trace outline{settings};
  const std::vector<TableRow> table = table_rows(profile);
  for (std::size_t i = 0; i < profile.rows.size(); ++i) {
    outline.push_back(outline_row(profile.rows[i], table[i]));
  }
  std::ranges::move(outline_alerts_or_waveforms(profile), std::back_inserter(outline));
  return outline;
}

std::vector<Difference> differences(const Trace& before, const Trace& after) {
  std::vector<Difference> found;
  for (const TracedPart& part : before) {
    if (const auto other = std::ranges::find(after, part.title, &TracedPart::title); other != after.end()) {
      compare_parts(part, *other, found);
    } else {
      found.push_back({.part = part.title, .before = "present"});
    }
  }
  for (const TracedPart& part : after) {
    if (std::ranges::find(before, part.title, &TracedPart::title) == before.end()) {
      found.push_back({.part = part.title, .after = "present"});
    }
  }
  return found;
}

std::string format_differences(const std::vector<Difference>& found) {
  std::string text;
  for (const Difference& difference : found) {
    if (difference.address.empty()) {
      text += fmt::format("{} {}\n", difference.after.empty() ? '-' : '+', printable(difference.part));
      continue;
    }
    for (const auto& [sign, value] : {std::pair{'-', &difference.before}, {'+', &difference.after}}) {
      if (!value->empty()) {
        text += fmt::format("{} {}: {}: {}\n", sign, printable(difference.part),
                            printable(trim(difference.address + " " + difference.name)), printable(*value, 2000));
      }
    }
  }
  return text.empty() ? "no difference\n" : text;
}

}  // namespace ventgate::mapping
