#include "ventgate/gateway/console/operation/reports.hpp"

#include <algorithm>

namespace ventgate::gateway {

void Reporter::report(Database& database, std::span<const std::unique_ptr<Bed>> beds, const std::string& trouble,
                      Now now) {
  // A change of state is written at once. A new breath alone waits for this interval.
  constexpr Duration breath_interval = std::chrono::seconds{2};
  auto current = mapping::to_vector<SourceStatus>(beds, &Bed::status);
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
    retire_bed_reports(transaction);
  }
  for (std::size_t i = 0; i < beds.size(); ++i) {
    if (!written_at_ || current[i] != reported_[i]) {
      write_bed_report(transaction, beds[i]->origin(), static_cast<int>(i), current[i]);
    }
  }
  write_heartbeat(transaction, now.wall, trouble);
  transaction.commit();
  reported_ = std::move(current);
  trouble_ = trouble;
  written_at_ = now.steady;
}

}  // namespace ventgate::gateway
