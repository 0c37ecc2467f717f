#include "ventgate/gateway/records/patients/patient_events.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "ventgate/mapping/adt/codec.hpp"
#include "ventgate/mapping/base/to_vector.hpp"

namespace ventgate::gateway {
namespace {

using mapping::PatientId;

std::vector<LocationInterval> select_intervals(Transaction& transaction, std::string_view condition,
                                               Parameters parameters) {
  return transaction.all(
      fmt::format("SELECT patient, authority, unit, room, bed, facility, device, period_start, period_end, state,"
                  " visit, account FROM presences WHERE {}",
                  condition),
      parameters, [](const Row& row) -> LocationInterval {
        const mapping::AssignedBed bed{{row.text(2), row.text(3), row.text(4)}, row.text(5)};
        const auto state = row.word<LocationInterval::State>(9).value_or(LocationInterval::State::unidentified);
        return {{row.text(0), row.text(1)}, bed, row.text(6), row.period(7), state, row.text(10), row.text(11)};
      });
}

void insert_interval(Transaction& transaction, const LocationInterval& interval) {
  const mapping::Location& at = interval.bed.location;
  transaction.run("INSERT INTO presences VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                  {interval.patient.id, interval.patient.authority, at.unit, at.room, at.bed, interval.bed.facility,
                   interval.device_eui64, interval.period.start, interval.period.end, interval.state, interval.visit,
                   interval.account});
}

// The events of a patient and of everyone whom a merge, a moved account or an alias links to them.
std::vector<mapping::PatientEvent> linked_events(Transaction& transaction, const PatientId& first) {
  std::map<std::int64_t, mapping::PatientEvent> by_arrival;
  std::set<PatientId> seen{first};
  std::vector<PatientId> due{first};
  const auto follow = [&](const PatientId& id) {
    if (!id.id.empty() && seen.insert(id).second) {
      due.push_back(id);
    }
  };
  while (!due.empty()) {
    const PatientId id = std::move(due.back());
    due.pop_back();
    bool has_events = false;
    transaction.each(
        "SELECT seq, content FROM patient_mentions JOIN patient_events USING (seq) WHERE patient = ? AND authority = ?",
        {id.id, id.authority}, [&](const Row& row) {
          const mapping::PatientEvent& event = by_arrival[row.integer(0)] = mapping::decode_event(row.text(1));
          has_events = true;
          follow(event.patient.identifier);
          follow(event.prior);
          std::ranges::for_each(event.aliases, follow);
        });
    // An alias that no event is about links no one, however many patients share it.
    if (has_events) {
      transaction.each("SELECT patient, authority FROM patient_aliases WHERE alias = ? AND alias_authority = ?",
                       {id.id, id.authority}, [&](const Row& row) {
                         follow({row.text(0), row.text(1)});
                       });
    }
  }
  return mapping::to_vector<mapping::PatientEvent>(by_arrival, [](const auto& entry) { return entry.second; });
}

// The first time at which `after` says something that `before` does not.
Instant first_difference(const std::vector<LocationInterval>& before, const std::vector<LocationInterval>& after) {
  Instant first = Instant::max();
  for (const LocationInterval& interval : after) {
    const auto same_but_for_end = [&](LocationInterval other) {
      other.period.end = interval.period.end;
      return other == interval;
    };
    if (std::ranges::find(before, interval) == before.end()) {
      const auto other = std::ranges::find_if(before, same_but_for_end);
      first = std::min(
          first, other == before.end() ? interval.period.start : std::min(other->period.end, interval.period.end));
    }
  }
  return first;
}

std::set<StreamId> streams_touched(Transaction& transaction, const std::vector<LocationInterval>& intervals,
                                   const std::set<PatientId>& patients) {
  std::set<StreamId> streams;
  const auto add = [&](const Row& row) { streams.insert(row.integer(0)); };
  for (const LocationInterval& interval : intervals) {
    const mapping::Location& at = interval.bed.location;
    transaction.each("SELECT stream FROM placements WHERE (unit = ? AND room = ? AND bed = ?) OR device = ?",
                     {at.unit, at.room, at.bed, interval.device_eui64}, add);
  }
  for (const PatientId& id : patients) {
    transaction.each("SELECT stream FROM placements WHERE patient = ? AND authority = ?", {id.id, id.authority}, add);
  }
  return streams;
}

HistoryChange rewrite_history(Transaction& transaction, const PatientId& of, bool identities_changed) {
  std::vector<mapping::PatientEvent> events = linked_events(transaction, of);
  std::set<PatientId> names;
  for (const mapping::PatientEvent& event : events) {
    names.insert(event.aliases.begin(), event.aliases.end());
  }
  const History history = history_of(std::move(events));
  std::vector<LocationInterval> before;
  for (const auto& [id, patient] : history.patients) {
    names.insert(id);
    std::ranges::move(intervals_of(transaction, id), std::back_inserter(before));
    identities_changed = identities_changed || known_patient(transaction, id).identifier != patient.identifier;
    transaction.run("INSERT OR REPLACE INTO patients VALUES (?, ?, ?)",
                    {id.id, id.authority, mapping::encode_patient(patient)});
  }
  const Instant from = identities_changed ? Instant::min()
                                          : std::min(first_difference(before, history.intervals),
                                                     first_difference(history.intervals, before));
  if (from == Instant::max()) {
    return {};
  }
  for (const auto& [id, patient] : history.patients) {
    transaction.run("DELETE FROM presences WHERE patient = ? AND authority = ?", {id.id, id.authority});
  }
  for (const LocationInterval& interval : history.intervals) {
    insert_interval(transaction, interval);
    before.push_back(interval);
  }
  return {from, streams_touched(transaction, before, names)};
}

}  // namespace

std::optional<HistoryChange> add_event(Transaction& transaction, const mapping::PatientEvent& event, Instant now) {
  if (transaction.run("INSERT OR IGNORE INTO patient_events (identity, received, content) VALUES (?, ?, ?)",
                      {mapping::event_identity(event), now, mapping::encode_event(event)}) == 0) {
    return std::nullopt;
  }
  const std::int64_t seq = transaction.last_row_id();
  const PatientId& id = event.patient.identifier;
  for (const PatientId& mentioned : {id, event.prior}) {
    if (!mentioned.id.empty()) {
      transaction.run("INSERT OR IGNORE INTO patient_mentions VALUES (?, ?, ?)",
                      {mentioned.id, mentioned.authority, seq});
    }
  }
  int new_aliases = 0;
  for (const PatientId& alias : event.aliases) {
    new_aliases += transaction.run("INSERT OR IGNORE INTO patient_aliases VALUES (?, ?, ?, ?)",
                                   {alias.id, alias.authority, id.id, id.authority});
  }
  return rewrite_history(transaction, id, new_aliases > 0);
}

mapping::Patient known_patient(Transaction& transaction, const PatientId& id) {
  std::vector<mapping::Patient> found;
  const auto add = [&](const Row& row) { found.push_back(mapping::decode_patient(row.text(0))); };
  transaction.each("SELECT survivor FROM patients WHERE patient = ? AND authority = ?", {id.id, id.authority}, add);
  if (found.empty()) {
    transaction.each(
        "SELECT DISTINCT survivor FROM patient_aliases JOIN patients USING (patient, authority)"
        " WHERE alias = ? AND alias_authority = ? LIMIT 2",
        {id.id, id.authority}, add);
  }
  return found.size() == 1 ? found.front() : mapping::Patient{.identifier = id};
}

std::vector<LocationInterval> intervals_in(Transaction& transaction, const mapping::Location& location, Period period) {
  return select_intervals(transaction, "unit = ? AND room = ? AND bed = ? AND period_end > ? AND period_start < ?",
                          {location.unit, location.room, location.bed, period.start, period.end});
}

std::vector<LocationInterval> intervals_on(Transaction& transaction, const std::string& device_eui64, Period period) {
  return select_intervals(transaction, "device <> '' AND device = ? AND period_end > ? AND period_start < ?",
                          {device_eui64, period.start, period.end});
}

std::vector<LocationInterval> intervals_of(Transaction& transaction, const PatientId& survivor) {
  return select_intervals(transaction, "patient = ? AND authority = ?", {survivor.id, survivor.authority});
}

void record_lookup(Transaction& transaction, const mapping::Patient& patient, Instant now) {
  transaction.run("INSERT OR REPLACE INTO patient_lookups VALUES (?, ?, ?, ?)",
                  {patient.identifier.id, patient.identifier.authority, mapping::encode_patient(patient), now});
}

std::optional<Lookup> lookup_of(Transaction& transaction, const PatientId& id) {
  const auto read = [](const Row& row) { return Lookup{mapping::decode_patient(row.text(0)), row.time(1)}; };
  return transaction.one("SELECT details, time FROM patient_lookups WHERE patient = ? AND authority = ?",
                         {id.id, id.authority}, read);
}

FeedScope feed_scope(Transaction& transaction) {
  FeedScope scope{.heard_until = transaction.time("SELECT closed FROM feed").value_or(Instant::max())};
  transaction.each("SELECT name FROM feed_facilities", {},
                   [&](const Row& row) { scope.facilities.insert(row.text(0)); });
  return scope;
}

void open_feed(Transaction& transaction, const std::vector<std::string>& facilities) {
  transaction.run_script("DELETE FROM feed; INSERT INTO feed VALUES (NULL); DELETE FROM feed_facilities");
  for (const std::string& name : facilities) {
    transaction.run("INSERT OR IGNORE INTO feed_facilities VALUES (?)", {name});
  }
}

void close_feed(Transaction& transaction, Instant now) {
  transaction.run("UPDATE feed SET closed = ? WHERE closed IS NULL", {now});
}

std::set<std::string> known_devices(Transaction& transaction) {
  std::set<std::string> devices;
  transaction.each("SELECT device FROM placements", {}, [&](const Row& row) { devices.insert(row.text(0)); });
  return devices;
}

bool is_known_device(Transaction& transaction, const std::string& device_eui64) {
  return transaction.integer("SELECT 1 FROM placements WHERE device = ? LIMIT 1", {device_eui64}).has_value();
}

}  // namespace ventgate::gateway
