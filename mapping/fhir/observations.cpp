#include "ventgate/mapping/fhir/observations.hpp"

#include "ventgate/mapping/fhir/device_tree.hpp"
#include "ventgate/mapping/fields/placeholders.hpp"
#include "ventgate/mapping/profile/terms.hpp"

namespace ventgate::mapping {
namespace {

void write_logical_reference(TransactionWriter& out, std::string_view key, const Identifier& identifier) {
  out.object(key, [&] { out.object("identifier", [&] { out.identifier(identifier); }); });
}

void write_effective(TransactionWriter& out, const Entry& entry, const Heading& heading) {
  const auto write = [&](std::string_view key, Instant time) { out.time(key, time, heading.offset_at(time)); };
  if (const auto time = stated_time(heading.profile, heading.period, entry)) {
    write("effectiveDateTime", *time);
    return;
  }
  out.object("effectivePeriod", [&] {
    write("start", heading.period.start);
    write("end", heading.period.end);
  });
}

void write_encounter(TransactionWriter& out, const Heading& heading) {
  if (const auto& encounter = heading.profile.fhir.encounter) {
    if (std::string visit = fill_placeholders(encounter->value, heading); !visit.empty()) {
      write_logical_reference(out, "encounter", {encounter->system, std::move(visit)});
    }
  }
}

void write_value(TransactionWriter& out, const Entry& entry) {
  if (const Coding* code = entry.value_code()) {
    out.object("valueCodeableConcept", [&] { out.codings({code, 1}, entry.value); });
    return;
  }
  if (entry.row->is_text()) {
    out.text("valueString", entry.value);
    return;
  }
  out.object("valueQuantity", [&] {
    out.decimal("value", entry.value);
    out.text("unit", entry.row->unit);
    out.text("system", ucum_system);
    out.text("code", entry.row->unit);
  });
}

void write_observation(TransactionWriter& out, const Chart& chart, const Entry& entry) {
  const Row& row = *entry.row;
  const std::string uuid = entry_uuid(chart, entry);
  begin_observation(out, chart, row, uuid, row.is_text() ? "EnumerationObservation" : "NumericObservation");
  write_effective(out, entry, {chart.profile, chart.context, uuid, chart.period});
  write_value(out, entry);
  if (entry.high) {
    const Coding high{"H", "High", "http://terminology.hl7.org/CodeSystem/v3-ObservationInterpretation"};
    out.list_of_one("interpretation", [&] { out.codings({&high, 1}); });
  }
  if (!entry.note.empty()) {
    out.list_of_one("note", [&] { out.text("text", entry.note); });
  }
  end_observation(out, chart, row);
}

}  // namespace

void begin_observation(TransactionWriter& out, const Chart& chart, const Row& row, const std::string& uuid,
                       std::string_view pocd_profile) {
  const FhirOptions& options = chart.profile.fhir;
  const PatientId& patient = chart.context.patient.identifier;
  out.begin_resource({"Observation", options.device_tree ? pocd_profile : "", uuid, own_identifier(uuid),
                      TransactionWriter::Condition::create_if_absent, chart.test_data});
  out.text("status", options.status);
  if (row.category) {
    out.list_of_one("category", [&] { out.codings({&*row.category, 1}); });
  }
  out.object("code", [&] { out.codings(row.codes, row.label); });
  write_logical_reference(out, "subject", {chart.context.site.identifier_systems.at(patient.authority), patient.id});
  write_encounter(out, {chart.profile, chart.context, uuid, chart.period});
}

void end_observation(TransactionWriter& out, const Chart& chart, const Row& row) {
  const Bed& bed = chart.context.bed;
  write_logical_reference(
      out, "device",
      chart.profile.fhir.device_tree ? own_identifier(metric_uuid(bed, row)) : eui64_identifier(bed.device_eui64));
  out.end_resource();
}

std::string write_observations(const Chart& chart) {
  TransactionWriter out;
  for (const Entry& entry : chart.entries) {
    write_observation(out, chart, entry);
  }
  return out.finish();
}

}  // namespace ventgate::mapping
