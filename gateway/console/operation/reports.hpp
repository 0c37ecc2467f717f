#pragma once

#include <span>
#include <string>
#include <vector>

#include "ventgate/gateway/charting/beds/bed.hpp"

// What only the running gateway knows, left in the store for `ventgate status`.
namespace ventgate::gateway {

// A gateway that can write reports at least this often.
constexpr Duration heartbeat_interval = std::chrono::seconds{10};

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
