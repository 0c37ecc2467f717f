#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ventgate/gateway/records/config/correction_policy.hpp"
#include "ventgate/gateway/records/streams/streams.hpp"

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

// Takes one message back, with a withdrawal if the receiver may have it, and has its period charted again.
void chart_again(Transaction& transaction, std::int64_t seq, const std::string& why_held, Instant now);

struct Dispute {
  std::int64_t seq = 0;
  std::string destination;
  std::string id;
  std::string bed;
  StreamId stream = 0;
  Period period;
  mapping::PatientId patient;  // on whose chart it may stand
};

// These two work from any process. With no bed they take all.
std::vector<Dispute> disputed_messages(Transaction& transaction, const std::optional<std::string>& bed);
// Withdraws them, and returns how many.
int approve_corrections(Transaction& transaction, const std::optional<std::string>& bed, Instant now);

// The streams whose held data may have found a patient since the last call, in whatever process. `cursor` starts at 0.
std::vector<StreamId> streams_to_backfill(Transaction& transaction, std::int64_t& cursor);

}  // namespace ventgate::gateway
