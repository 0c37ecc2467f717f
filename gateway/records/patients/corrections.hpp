#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ventgate/gateway/records/config/config.hpp"

// Takes values off the wrong chart. Their period is held again, and the backfill charts it for the right patient.
namespace ventgate::gateway {

struct Review {
  std::string bed;
  int withdrawn = 0;  // a withdrawal is on its way
  int cancelled = 0;  // had not left yet
  int disputed = 0;
  int upheld = 0;                      // no longer disputed
  std::optional<Period> beyond_reach;  // on the wrong chart, but pruned
};

// Compares a stream's messages that end after `from` with its attribution.
Review review_stream(Transaction& transaction, StreamId stream, Instant from, CorrectionPolicy policy, Instant now);

// Notes what the configuration contributes to each stream's attribution, and returns those for which it has changed.
std::vector<StreamId> take_reconfigured_streams(Transaction& transaction, CorrectionPolicy policy);

// Withdraws the disputed messages of one bed, or of all, and returns how many. Any process may call it.
int approve_corrections(Transaction& transaction, const std::optional<std::string>& bed, Instant now);

}  // namespace ventgate::gateway
