#include "ventgate/gateway/records/breaths/breath_log.hpp"

#include <set>

namespace ventgate::gateway {

void log_window(Transaction& transaction, StreamId stream, const Window& window, bool test_data, Duration keep) {
  if (window.breaths.empty()) {
    return;
  }
  for (const Breath& breath : window.breaths) {
    transaction.run("INSERT OR REPLACE INTO logged_breaths VALUES (?, ?, ?, ?, ?)",
                    {stream, breath.start->time, breath.measured.tvi_ml, breath.dta == DoubleTrigger::first,
                     static_cast<int>(breath.bsa)});
  }
  const Period period = window.period;
  // A reload may have changed the window's length.
  transaction.run("DELETE FROM logged_windows WHERE stream = ? AND period_end > ? AND period_start < ?",
                  {stream, period.start, period.end});
  transaction.run("INSERT INTO logged_windows VALUES (?, ?, ?, ?, ?, ?, ?)",
                  {stream, period.end, period.start, window.breaths.front().start->time,
                   window.breaths.back().start->time, test_data || window.simulated(), trend_values(window).write()});
  transaction.run("DELETE FROM logged_breaths WHERE stream = ? AND time < ?", {stream, period.start - keep});
  transaction.run("DELETE FROM logged_windows WHERE stream = ? AND period_end <= ?", {stream, period.start - keep});
}

void forget_other_streams(Transaction& transaction, std::span<const StreamId> kept) {
  const std::set<StreamId> wanted(kept.begin(), kept.end());
  for (const StreamId stream : all_streams(transaction)) {
    if (!wanted.contains(stream)) {
      transaction.run("DELETE FROM logged_breaths WHERE stream = ?", {stream});
      transaction.run("DELETE FROM logged_windows WHERE stream = ?", {stream});
    }
  }
}

std::vector<LoggedBreath> logged_breaths(Transaction& transaction, StreamId stream, Period period) {
  return transaction.all(
      "SELECT time, tvi_ml, fused, stacking FROM logged_breaths WHERE stream = ? AND time >= ? AND time < ?"
      " ORDER BY time",
      {stream, period.start, period.end}, [](const Row& row) {
        return LoggedBreath{row.time(0), row.number(1), row.boolean(2), static_cast<Stacking>(row.integer(3))};
      });
}

std::optional<Instant> last_logged_breath(Transaction& transaction, StreamId stream) {
  return transaction.time("SELECT max(time) FROM logged_breaths WHERE stream = ?", {stream});
}

std::vector<LoggedWindow> logged_windows(Transaction& transaction, StreamId stream, Period period) {
  return transaction.all(
      "SELECT period_start, period_end, first_breath, last_breath, test_data, content FROM logged_windows"
      " WHERE stream = ?1 AND period_end > ?2 AND last_breath >= ?2 AND first_breath < ?3 ORDER BY period_end",
      {stream, period.start, period.end}, [](const Row& row) {
        return LoggedWindow{row.period(0), {row.time(2), row.time(3) + Duration{1}}, row.boolean(4), row.text(5)};
      });
}

}  // namespace ventgate::gateway
