#include "ventgate/gateway/records/streams/streams.hpp"

#include <algorithm>

#include "ventgate/mapping/adt/codec.hpp"

namespace ventgate::gateway {
namespace {

std::optional<mapping::Patient> patient_from(const Row& row, int first) {
  mapping::Patient patient{.identifier = {row.text(first), row.text(first + 1)},
                           .family_name = row.text(first + 2),
                           .given_name = row.text(first + 3),
                           .visit = row.text(first + 7),
                           .account = row.text(first + 8)};
  if (row.has(first + 4)) {
    patient.birth_date = std::chrono::floor<std::chrono::days>(row.time(first + 4));
  }
  if (row.has(first + 5)) {
    patient.sex = row.text(first + 5) == "male" ? Sex::male : Sex::female;
  }
  if (row.has(first + 6)) {
    patient.height_cm = row.number(first + 6);
  }
  return patient.identifier.id.empty() ? std::nullopt : std::optional{patient};
}

HeldData held_data_in(const Row& row) { return {row.period(0), row.text(2)}; }

}  // namespace

Stream open_stream(Transaction& transaction, const std::string& bed, const std::string& source, Duration shift) {
  transaction.run("INSERT OR IGNORE INTO streams (bed, source, shift) VALUES (?, ?, ?)", {bed, source, shift});
  const auto read = [](const Row& row) { return Stream{row.integer(0), Duration{row.integer(1)}}; };
  return *transaction.one("SELECT id, shift FROM streams WHERE bed = ? AND source = ?", {bed, source}, read);
}

std::vector<StreamId> all_streams(Transaction& transaction) {
  return transaction.all("SELECT id FROM streams", {}, [](const Row& row) { return row.integer(0); });
}

std::vector<std::string> all_beds(Transaction& transaction) {
  return transaction.all("SELECT DISTINCT bed FROM streams ORDER BY bed", {},
                         [](const Row& row) { return row.text(0); });
}

bool has_charted_source_ending(Transaction& transaction, const std::string& bed, std::string_view suffix) {
  const auto stream = transaction.integer(
      "SELECT id FROM streams JOIN checkpoints ON id = stream WHERE bed = ?1 AND substr(source, -length(?2)) = ?2",
      {bed, suffix});
  return stream.has_value();
}

void add_placement(mapping::Digest& digest, const Placement& placement) {
  const mapping::Location& at = placement.location;
  digest.add(at.unit).add(at.room).add(at.bed).add(placement.device_eui64);
  digest.add(mapping::encode_patient(placement.patient.value_or(mapping::Patient{})));
}

std::vector<DatedPlacement> placements_of(Transaction& transaction, StreamId stream) {
  return transaction.all(
      "SELECT since, unit, room, bed, device, patient, authority, family_name, given_name, birth_date, sex, height_cm,"
      " visit, account FROM placements WHERE stream = ? ORDER BY since",
      {stream}, [](const Row& row) -> DatedPlacement {
        return {row.time(0), {{row.text(1), row.text(2), row.text(3)}, row.text(4), patient_from(row, 5)}};
      });
}

bool place_stream(Transaction& transaction, StreamId stream, Instant since, const Placement& placement) {
  if (const auto known = placements_of(transaction, stream); !known.empty() && known.back().placement == placement) {
    return false;
  }
  const mapping::Patient patient = placement.patient.value_or(mapping::Patient{});
  std::optional<Instant> birth_date;
  if (patient.birth_date) {
    birth_date = std::chrono::sys_days{*patient.birth_date};
  }
  std::optional<std::string_view> sex;
  if (patient.sex) {
    sex = patient.sex == Sex::male ? "male" : "female";
  }
  const mapping::Location& at = placement.location;
  transaction.run("DELETE FROM placements WHERE stream = ? AND since >= ?", {stream, since});
  transaction.run("INSERT INTO placements VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                  {stream, since, at.unit, at.room, at.bed, placement.device_eui64, patient.identifier.id,
                   patient.identifier.authority, patient.family_name, patient.given_name, birth_date, sex,
                   patient.height_cm, patient.visit, patient.account});
  return true;
}

void place_whole_stream(Transaction& transaction, StreamId stream, const Placement& placement) {
  transaction.run("DELETE FROM placements WHERE stream = ?", {stream});
  place_stream(transaction, stream, Instant::min(), placement);
}

std::optional<Instant> checkpoint_of(Transaction& transaction, StreamId stream, const std::string& destination) {
  return transaction.time("SELECT until FROM checkpoints WHERE stream = ? AND destination = ?", {stream, destination});
}

std::optional<Instant> latest_checkpoint(Transaction& transaction, StreamId stream) {
  return transaction.time("SELECT max(until) FROM checkpoints WHERE stream = ?", {stream});
}

std::optional<Instant> earliest_unsettled(Transaction& transaction, StreamId stream, const std::string& destination,
                                          Instant before) {
  const auto first_held = transaction.time("SELECT min(period_start) FROM held WHERE stream = ? AND destination = ?",
                                           {stream, destination});
  const auto first_end = transaction.time("SELECT min(period_end) FROM messages WHERE stream = ?", {stream});
  if (!first_end || *first_end - longest_period >= before) {
    return first_held;
  }
  return transaction.time(
      "SELECT min(period_start) FROM (SELECT ?3 AS period_start"
      " UNION ALL SELECT period_start FROM messages INDEXED BY messages_by_state"
      "  WHERE destination = ?2 AND state IN ('waiting', 'set_aside') AND bed = (SELECT bed FROM streams WHERE id = ?1)"
      "  AND stream = ?1"
      " UNION ALL SELECT period_start FROM messages INDEXED BY messages_disputed"
      "  WHERE standing = 'disputed' AND stream = ?1)",
      {stream, destination, first_held});
}

void set_checkpoint(Transaction& transaction, StreamId stream, const std::string& destination, Instant until) {
  transaction.run("INSERT OR REPLACE INTO checkpoints VALUES (?, ?, ?)", {stream, destination, until});
}

void hold(Transaction& transaction, StreamId stream, const std::string& destination, Period period,
          const std::string& reason) {
  transaction.run("INSERT OR REPLACE INTO held VALUES (?, ?, ?, ?, ?)",
                  {stream, destination, period.start, period.end, reason});
}

std::vector<Period> held_periods(Transaction& transaction, StreamId stream, const std::string& destination) {
  return transaction.all(
      "SELECT period_start, period_end FROM held WHERE stream = ? AND destination = ? ORDER BY period_end",
      {stream, destination}, [](const Row& row) { return row.period(0); });
}

std::vector<Period> take_held(Transaction& transaction, StreamId stream, const std::string& destination,
                              Period period) {
  std::vector<Period> taken;
  while (period.start < period.end) {
    const auto next = transaction.one(
        "SELECT period_start, period_end, reason FROM held WHERE stream = ? AND destination = ? AND period_end > ?"
        " ORDER BY period_end LIMIT 1",
        {stream, destination, period.start}, held_data_in);
    if (!next || next->span.start >= period.end) {
      break;
    }
    const auto& [held, reason] = *next;
    transaction.run("DELETE FROM held WHERE stream = ? AND destination = ? AND period_end = ?",
                    {stream, destination, held.end});
    const Period within{std::max(held.start, period.start), std::min(held.end, period.end)};
    for (const Period rest : {Period{held.start, within.start}, Period{within.end, held.end}}) {
      if (rest.start < rest.end) {
        hold(transaction, stream, destination, rest, reason);
      }
    }
    // Neighbours are charted as one.
    if (!taken.empty() && taken.back().end == within.start) {
      taken.back().end = within.end;
    } else {
      taken.push_back(within);
    }
    period.start = within.end;
  }
  return taken;
}

std::vector<HeldData> held_data_of(Transaction& transaction, const std::string& bed) {
  return transaction.all(
      "SELECT min(period_start), max(period_end), reason FROM streams JOIN held ON id = stream WHERE bed = ?"
      " GROUP BY reason ORDER BY 1",
      {bed}, held_data_in);
}

void ask_for_backfill(Transaction& transaction, StreamId stream) {
  transaction.run("INSERT OR REPLACE INTO backfills (stream) VALUES (?)", {stream});
}

std::vector<StreamId> streams_to_backfill(Transaction& transaction, std::int64_t& cursor) {
  std::vector<StreamId> streams;
  std::int64_t last = cursor;
  transaction.each("SELECT stream, serial FROM backfills WHERE serial > ? ORDER BY serial", {cursor},
                   [&](const Row& row) {
                     streams.push_back(row.integer(0));
                     last = row.integer(1);
                   });
  cursor = last;
  return streams;
}

}  // namespace ventgate::gateway
