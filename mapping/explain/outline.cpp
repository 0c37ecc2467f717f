#include "ventgate/mapping/explain/outline.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/alerts/options.hpp"
#include "ventgate/mapping/fields/field_names.hpp"
#include "ventgate/mapping/table/export.hpp"
#include "ventgate/mapping/waveforms/options.hpp"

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
  const auto limits = to_vector<std::string>(
      hl7.longest, [](const auto& limit) { return fmt::format("{} {}", to_text(limit.first), limit.second); });
  note(part, "hl7.longest", "Longest fields", fmt::format("{}", fmt::join(limits, ", ")));
  note_fields(part, hl7.fields);
}

void note_fhir(TracedPart& part, const FhirOptions& fhir) {
  note(part, "fhir.device_tree", "Devices and metrics", fhir.device_tree ? "sent" : "not sent");
  note(part, "fhir.status", "Status", fhir.status);
  note(part, "fhir.encounter", "Encounter", fhir.encounter ? fhir.encounter->system + "|" + fhir.encounter->value : "");
  note(part, "fhir.mode", "Default mode of sending", name_of(fhir.mode));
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

std::string condition_of(const AlertKind& kind) {
  if (const auto* silence = std::get_if<SilenceRule>(&kind.rule.condition)) {
    return "after a silence of " + format_duration(silence->after);
  }
  if (const auto* advisory = std::get_if<AdvisoryRule>(&kind.rule.condition); advisory != nullptr && kind.source) {
    const Gauge& gauge = advisory->gauge;
    return fmt::format("above {:g} over {}, until {:g}", gauge.above * kind.source->factor, format_duration(gauge.over),
                       gauge.until * kind.source->factor);
  }
  return "while the ventilator reports it";
}

TracedPart outline_alert(const AlertKind& kind) {
  constexpr std::array types{"physiological", "technical", "advisory"};
  constexpr std::array priorities{"none", "low", "medium", "high"};
  return {
      kind.rule.name,
      {{"text", "Text", kind.text},
       {"event", "Event", spelled(kind.event)},
       {"source", "Source", kind.source ? spelled(kind.source->codes.front()) : "the device"},
       {"type", "Type", types.at(static_cast<std::size_t>(kind.type))},
       {"priority", "Priority, unless the ventilator has one", priorities.at(static_cast<std::size_t>(kind.priority))},
       {"when", "Active", condition_of(kind)}}};
}

TracedPart outline_signal(const WaveformOptions::Signal& signal, const std::optional<Snippets>& snippets) {
  return {signal.row.name,
          {{"code", "Code", spelled(signal.row.codes.front())},
           {"unit", "Unit", signal.row.unit},
           {"resolution", "Resolution", fmt::to_string(signal.resolution)},
           {"send", "Sent",
            snippets ? fmt::format("from {} before a double trigger to {} after", format_duration(snippets->before),
                                   format_duration(snippets->after))
                     : "continuously"}}};
}

void compare_parts(const TracedPart& before, const TracedPart& after, std::vector<Difference>& found) {
  for (const TracedField& field : before.fields) {
    const std::string value = after.value_at(field.address);
    const bool counter = field.address == "OBX-1" ||
                         (field.address == "OBX-4" && !value.empty() &&
                          value.substr(0, value.rfind('.')) == field.value.substr(0, field.value.rfind('.')));
    if (value != field.value && !counter) {
      found.push_back({before.title, field.address, field.name, field.value, value});
    }
  }
  for (const TracedField& field : after.fields) {
    if (before.value_at(field.address).empty()) {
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
  if (profile.alerts) {
    std::ranges::transform(profile.alerts->kinds, std::back_inserter(outline), outline_alert);
  } else if (profile.waveforms) {
    for (const WaveformOptions::Signal& signal : profile.waveforms->signals) {
      outline.push_back(outline_signal(signal, profile.waveforms->snippets));
    }
  }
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
