#pragma once

#include <span>

#include "ventgate/gateway/records/status/hub_state.hpp"
#include "ventgate/gateway/records/status/source_status.hpp"
#include "ventgate/gateway/records/streams/streams.hpp"

// What only the running gateway knows, left in the store for `ventgate status` and the console.
namespace ventgate::gateway {

// A gateway that can write to its store reports at least this often.
constexpr Duration heartbeat_interval = std::chrono::seconds{10};

void write_heartbeat(Transaction& transaction, Instant now, const std::string& trouble);

// Marks every bed as no longer configured, until its next report.
void retire_bed_reports(Transaction& transaction);
// `position` is the bed's place in the configuration.
void write_bed_report(Transaction& transaction, const Origin& origin, int position, const SourceStatus& status);
// Returns nothing until the gateway has reported on the bed.
std::optional<Stream> reported_stream(Transaction& transaction, const std::string& bed);

struct HubStatus {
  std::string name;
  bool own = false;
  HubState state = HubState::unknown;
  std::int64_t beds = 0;
  std::string trouble;
};

void replace_hub_reports(Transaction& transaction, std::span<const HubStatus> hubs);

}  // namespace ventgate::gateway
