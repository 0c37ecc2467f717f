#pragma once

#include <span>
#include <string>
#include <vector>

#include "ventgate/gateway/charting/beds/bed.hpp"
#include "ventgate/gateway/records/status/reports.hpp"

namespace ventgate::gateway {

// Decides when the reports on the beds and the heartbeat are due, and writes them.
class Reporter {
 public:
  // Writes what has changed. `trouble` is the gateway's own, such as a refused reload. Throws if the store fails.
  void report(Database& database, std::span<const std::unique_ptr<Bed>> beds, const std::string& trouble, Now now);

 private:
  std::vector<SourceStatus> reported_;
  std::string trouble_;
  std::optional<Duration> written_at_;
};

}  // namespace ventgate::gateway
