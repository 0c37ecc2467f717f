#include "ventgate/gateway/records/messages/alert_log.hpp"

#include "ventgate/gateway/records/messages/message_state.hpp"

namespace ventgate::gateway {
namespace {

// Reads the five columns with which the queries for signs and for changes both begin.
Sign sign_from(const Row& row, const std::string& alert) {
  return {.alert = alert,
          .time = row.time(0),
          .raised = row.boolean(1),
          .priority = static_cast<AlertPriority>(row.integer(2)),
          .silenced = row.boolean(3),
          .simulated = row.boolean(4)};
}

}  // namespace

bool AlertLog::add(const Sign& sign) {
  const std::vector<Sign> known = signs(sign.alert, sign.time);
  const bool follows = !known.empty() && known.front().time < sign.time;
  if (sign.adds_nothing_to(follows ? known.front() : Sign{})) {
    return false;
  }
  const Gauge gauge = sign.gauge.value_or(Gauge{});
  return transaction_.run(
             "INSERT OR IGNORE INTO alert_signs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
             {stream_, destination_, sign.alert, sign.time, sign.raised, static_cast<int>(sign.priority), sign.silenced,
              sign.simulated, sign.value, gauge.over, gauge.above, gauge.until, gauge.per_kg}) > 0;
}

void AlertLog::add(const LoggedChange& logged) {
  const Sign& sign = logged.change.sign;
  transaction_.run(
      "INSERT INTO alert_changes VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
      {stream_, destination_, sign.alert, sign.time, static_cast<int>(logged.change.phase),
       static_cast<int>(sign.priority), sign.silenced, sign.simulated, logged.change.onset, logged.patient.id,
       logged.patient.authority, logged.message, logged.onset_message, logged.why_held});
}

void AlertLog::remove(const LoggedChange& logged) {
  transaction_.run("DELETE FROM alert_changes WHERE number = ?", {logged.row});
}

std::vector<Sign> AlertLog::signs(const std::string& alert, Instant from) const {
  return transaction_.all(
      "SELECT time, raised, priority, silenced, simulated, value, span, above, until, per_kg FROM alert_signs"
      " WHERE stream = ?1 AND destination = ?2 AND alert = ?3 AND time >= coalesce((SELECT max(time) FROM alert_signs"
      "  WHERE stream = ?1 AND destination = ?2 AND alert = ?3 AND time < ?4), ?4) ORDER BY time",
      {stream_, destination_, alert, from}, [&](const Row& row) {
        Sign sign = sign_from(row, alert);
        if (row.has(5)) {
          sign.value = row.number(5);
        }
        if (row.integer(6) > 0) {
          sign.gauge = {Duration{row.integer(6)}, row.number(7), row.number(8), row.boolean(9)};
        }
        return sign;
      });
}

std::vector<LoggedChange> AlertLog::changes(const std::string& alert, Instant from) const {
  return transaction_.all(
      "SELECT time, phase <> ?5, priority, silenced, simulated, number, phase, onset, c.patient, c.authority, message,"
      " onset_message, why_held, standing, seq"
      " FROM alert_changes c LEFT JOIN messages m ON m.destination = ?2 AND m.id = message"
      " WHERE c.stream = ?1 AND c.destination = ?2 AND alert = ?3 AND time >= coalesce((SELECT max(time)"
      "  FROM alert_changes WHERE stream = ?1 AND destination = ?2 AND alert = ?3 AND time < ?4), ?4)"
      " ORDER BY time, onset, phase",
      {stream_, destination_, alert, from, static_cast<int>(AlertPhase::end)}, [&](const Row& row) -> LoggedChange {
        const auto status = row.word<CorrectionStatus>(13);
        return {.row = row.integer(5),
                .change = {static_cast<AlertPhase>(row.integer(6)), row.time(7), sign_from(row, alert)},
                .patient = {row.text(8), row.text(9)},
                .message = row.text(10),
                .onset_message = row.text(11),
                .why_held = row.text(12),
                .withdrawn = status == CorrectionStatus::withdrawn,
                .seq = status == CorrectionStatus::charted ? std::optional{row.integer(14)} : std::nullopt};
      });
}

Instant AlertLog::horizon() const {
  // Callers subtract an advisory's span from the horizon, which must not overflow.
  constexpr Instant earliest = Instant::min() + std::chrono::days{7};
  return transaction_
      .time("SELECT horizon FROM alert_reviews WHERE stream = ? AND destination = ?", {stream_, destination_})
      .value_or(earliest);
}

void AlertLog::prune(const std::string& alert, Instant before) {
  for (const std::string table : {"alert_signs", "alert_changes"}) {
    const std::string own = " FROM " + table + " WHERE stream = ?1 AND destination = ?2 AND alert = ?3 AND time < ";
    transaction_.run(std::string("DELETE").append(own).append("(SELECT max(time)").append(own).append("?4)"),
                     {stream_, destination_, alert, before});
  }
}

bool AlertLog::history_changed() const {
  return transaction_.integer("SELECT serial FROM backfills WHERE stream = ?", {stream_}) !=
         transaction_.integer("SELECT serial FROM alert_reviews WHERE stream = ? AND destination = ?",
                              {stream_, destination_});
}

void AlertLog::close(Instant from, Instant horizon) {
  transaction_.run("DELETE FROM held WHERE stream = ? AND destination = ? AND (period_end > ? OR period_end <= ?)",
                   {stream_, destination_, from, horizon});
  transaction_.run(
      "INSERT OR IGNORE INTO held SELECT stream, destination, time, time + 1, why_held FROM alert_changes"
      " WHERE stream = ? AND destination = ? AND message = '' AND time >= ?",
      {stream_, destination_, std::max(from, horizon)});
  transaction_.run(
      "INSERT OR REPLACE INTO alert_reviews VALUES (?1, ?2, ?3, (SELECT serial FROM backfills WHERE stream = ?1))",
      {stream_, destination_, horizon});
}

}  // namespace ventgate::gateway
