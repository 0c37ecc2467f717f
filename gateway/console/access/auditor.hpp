#pragma once

#include <map>
#include <mutex>

#include "ventgate/gateway/records/config/config.hpp"
#include "ventgate/gateway/records/console/access_log.hpp"

namespace ventgate::gateway {

// Writes to the access log, and to the ATNA trail if there is one. Any thread may use it, outside any transaction.
class ConsoleAuditor {
 public:
  ConsoleAuditor(Database& own, Database& store) : own_(own), store_(store) {}

  // A page asks again every few seconds, so the same view counts once in ten minutes. Throws if it cannot write, and
  // then nothing may be shown or changed.
  void note(const Config& config, std::vector<AccessRecord> records, Now now);

 private:
  Database& own_;
  Database& store_;
  std::mutex mutex_;
  std::map<std::string, Duration> recent_views_;
};

}  // namespace ventgate::gateway
