#include "ventgate/gateway/records/console/associations.hpp"

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/platform/output/listing.hpp"
#include "ventgate/mapping/adt/codec.hpp"

namespace ventgate::gateway {
namespace {

// An association's name is this, and when it was made.
constexpr std::string_view made_in_console = "console ";

void list_association_event(Transaction& listing, const Config& config, const mapping::PatientEvent& event) {
  if (!event.association.starts_with(made_in_console)) {
    return;
  }
  const auto made = parse_timestamp(event.association.substr(made_in_console.size()));
  const auto bed = std::ranges::find(config.beds, event.device_eui64,
                                     [](const BedConfig& each) { return each.placement.device_eui64; });
  if (!made || bed == config.beds.end()) {
    return;
  }
  const mapping::PatientId& patient = event.patient.identifier;
  if (event.action == mapping::PatientEvent::Action::cancel) {
    listing.run("DELETE FROM manual_associations WHERE made = ? AND device = ?", {made->time, event.device_eui64});
  } else if (event.kind == mapping::PatientEvent::Kind::disassociation) {
    listing.run("UPDATE manual_associations SET period_end = ? WHERE made = ? AND device = ?",
                {event.happened.latest, made->time, event.device_eui64});
  } else {
    listing.run(
        "INSERT INTO manual_associations SELECT NULL, ?1, ?2, ?3, ?4, ?5, NULL, 'on another hub', ?6"
        " WHERE NOT EXISTS (SELECT 1 FROM manual_associations WHERE made = ?6 AND device = ?2)",
        {bed->id, event.device_eui64, patient.id, patient.authority, event.happened.latest, made->time});
  }
}

}  // namespace

std::vector<mapping::PatientEvent> ManualAssociation::events(mapping::PatientEvent::Action action, Instant now) const {
  const auto event = [&](mapping::PatientEvent::Kind kind, Instant time) {
    return mapping::PatientEvent{.kind = kind,
                                 .action = action,
                                 .patient = patient,
                                 .happened = {time, time},
                                 .recorded = now,
                                 .sent = now,
                                 .device_eui64 = device,
                                 .association = std::string(made_in_console) + format_iso(made, 6)};
  };
  std::vector<mapping::PatientEvent> all{event(mapping::PatientEvent::Kind::association, from)};
  if (until) {
    all.push_back(event(mapping::PatientEvent::Kind::disassociation, *until));
  }
  return all;
}

Json ManualAssociation::json() const {
  return Json()
      .set("id", Json::integer(id))
      .set("bed", bed)
      .set("patient", patient_id_json(patient.identifier))
      .set("from", time_or_null(from))
      .set("until", time_or_null(until))
      .set("user", user)
      .set("made", time_or_null(made));
}

std::vector<ManualAssociation> manual_associations(const ApiCall& call, std::optional<std::int64_t> id) {
  std::vector<ManualAssociation> found;
  Transaction transaction(*call.context.own, Transaction::Mode::read);
  transaction.each(
      "SELECT * FROM manual_associations WHERE id = ?1 OR (?1 IS NULL AND (period_end IS NULL OR id IN"
      " (SELECT id FROM manual_associations ORDER BY id DESC LIMIT 50))) ORDER BY id DESC",
      {id}, [&](const Row& row) {
        found.push_back({row.integer(0),
                         row.text(1),
                         row.text(2),
                         {{row.text(3), row.text(4)}},
                         row.time(5),
                         row.optional_time(6),
                         row.text(7),
                         row.time(8)});
      });
  return found;
}

void list_other_hubs_associations(const ApiCall& call) {
  if (!call.context.share) {
    return;
  }
  const std::scoped_lock lock(call.context.editing);
  std::vector<mapping::PatientEvent> events;
  Transaction history(call.store(), Transaction::Mode::read);
  const std::int64_t last = history.integer("SELECT max(seq) FROM patient_events").value_or(0);
  history.each("SELECT content FROM patient_events WHERE seq > ? AND instr(content, ?) ORDER BY seq",
               {call.context.events_listed, made_in_console},
               [&](const Row& row) { events.push_back(mapping::decode_event(row.text(0))); });
  history.commit();
  Transaction listing(*call.context.own, Transaction::Mode::write_unsynced);
  for (const mapping::PatientEvent& event : events) {
    list_association_event(listing, call.config, event);
  }
  listing.commit();
  call.context.events_listed = last;
}

void record_by_hand(const ApiCall& call, std::span<const mapping::PatientEvent> events) {
  if (!call.context.share) {
    record_events(call.config, call.store(), events, call.now.wall);
    return;
  }
  try {
    call.context.share(events);
  } catch (const Error& error) {
    throw WebError(503, error.what());
  }
}

}  // namespace ventgate::gateway
