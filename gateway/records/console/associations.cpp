#include "ventgate/gateway/records/console/associations.hpp"

#include <algorithm>

#include "ventgate/mapping/adt/codec.hpp"

namespace ventgate::gateway {
namespace {

// An association's name is this prefix and the time when it was made. Other hubs learn both only from the name.
constexpr std::string_view made_in_console = "console ";

void import_association_event(Transaction& transaction, const Config& config, const mapping::PatientEvent& event) {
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
    transaction.run("DELETE FROM manual_associations WHERE made = ? AND device = ?", {made->time, event.device_eui64});
  } else if (event.kind == mapping::PatientEvent::Kind::disassociation) {
    transaction.run("UPDATE manual_associations SET period_end = ? WHERE made = ? AND device = ?",
                    {event.happened.latest, made->time, event.device_eui64});
  } else {
    transaction.run(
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

std::int64_t add_association(Transaction& transaction, const ManualAssociation& association) {
  const mapping::PatientId& patient = association.patient.identifier;
  transaction.run("INSERT INTO manual_associations VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)",
                  {association.bed, association.device, patient.id, patient.authority, association.from,
                   association.until, association.user, association.made});
  return transaction.last_row_id();
}

void set_association_end(Transaction& transaction, std::int64_t id, Instant until) {
  transaction.run("UPDATE manual_associations SET period_end = ? WHERE id = ?", {until, id});
}

void remove_association(Transaction& transaction, std::int64_t id) {
  transaction.run("DELETE FROM manual_associations WHERE id = ?", {id});
}

std::vector<ManualAssociation> manual_associations(Transaction& transaction, std::optional<std::int64_t> id) {
  return transaction.all(
      "SELECT * FROM manual_associations WHERE id = ?1 OR (?1 IS NULL AND (period_end IS NULL OR id IN"
      " (SELECT id FROM manual_associations ORDER BY id DESC LIMIT 50))) ORDER BY id DESC",
      {id}, [](const Row& row) -> ManualAssociation {
        const mapping::Patient patient{{row.text(3), row.text(4)}};
        return {row.integer(0), row.text(1),          row.text(2), patient,
                row.time(5),    row.optional_time(6), row.text(7), row.time(8)};
      });
}

std::int64_t import_associations(Database& store, Database& console, const Config& config, std::int64_t seq) {
  Transaction history(store, Transaction::Mode::read);
  const std::int64_t last = history.integer("SELECT max(seq) FROM patient_events").value_or(0);
  const auto events =
      history.all("SELECT content FROM patient_events WHERE seq > ? AND instr(content, ?) ORDER BY seq",
                  {seq, made_in_console}, [](const Row& row) { return mapping::decode_event(row.text(0)); });
  history.commit();
  Transaction transaction(console, Transaction::Mode::write_unsynced);
  for (const mapping::PatientEvent& event : events) {
    import_association_event(transaction, config, event);
  }
  transaction.commit();
  return last;
}

}  // namespace ventgate::gateway
