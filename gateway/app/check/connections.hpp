#pragma once

#include <string>
#include <vector>

#include "ventgate/gateway/records/config/collector_config.hpp"
#include "ventgate/gateway/records/config/config.hpp"

namespace ventgate::gateway {

struct ConnectionTrial {
  std::string subject;  // "destination ehr", "bed micu-12"
  bool worked = false;
  std::string text;
};

// Tries each cable, each destination and the audit repository. It sends no message, and nothing at all to a ventilator.
std::vector<ConnectionTrial> try_connections(const Config& config);
std::vector<ConnectionTrial> try_connections(const CollectorConfig& config);

}  // namespace ventgate::gateway
