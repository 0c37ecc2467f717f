#include "ventgate/gateway/console/operation/reports.hpp"

#include <algorithm>

namespace ventgate::gateway {

void Reporter::report(Database& database, std::span<const std::unique_ptr<Bed>> beds, const std::string& trouble,
                      Now now) {
  // A change of state is told at once, and a mere new breath with the next report.
  constexpr Duration breath_interval = std::chrono::seconds{2};
  std::vector<SourceStatus> current(beds.size());
  std::ranges::transform(beds, current.begin(), &Bed::status);
  const bool same_states = std::ranges::equal(current, reported_, [](const auto& left, const auto& right) {
    return left.state == right.state && left.trouble == right.trouble &&
           left.route.value_or(BedRoute{}).hub == right.route.value_or(BedRoute{}).hub;
  });
  if (written_at_ && same_states && trouble == trouble_ &&
      now.steady - *written_at_ < (current == reported_ ? heartbeat_interval : breath_interval)) {
    return;
  }
  Transaction transaction(database, Transaction::Mode::write_unsynced);
  if (!written_at_) {
    transaction.run("UPDATE bed_reports SET position = NULL");
  }
  for (std::size_t i = 0; i < beds.size(); ++i) {
    if (!written_at_ || current[i] != reported_[i]) {
      const Origin& origin = beds[i]->origin();
      const BedRoute route = current[i].route.value_or(BedRoute{});
      transaction.run(
          "INSERT INTO bed_reports VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11) ON CONFLICT DO UPDATE SET"
          " position = ?2, stream = ?3, source = ?4, state = ?5, trouble = ?6, hub = ?8, collector = ?9,"
          " clock_offset = ?10, lag = ?11, last_breath = coalesce(?7, iif(stream = ?3, last_breath, NULL))",
          {origin.bed, static_cast<int>(i), origin.stream, current[i].source, current[i].state, current[i].trouble,
           current[i].last_breath, route.hub, route.collector, route.clock_offset, route.lag});
    }
  }
  transaction.run("INSERT OR REPLACE INTO heartbeat VALUES (1, ?, ?)", {now.wall, trouble});
  transaction.commit();
  reported_ = std::move(current);
  trouble_ = trouble;
  written_at_ = now.steady;
}

}  // namespace ventgate::gateway
