#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ventgate/gateway/records/database/store.hpp"
#include "ventgate/gateway/records/status/reports.hpp"

// The state of a site, read from its store, with or without a running gateway.
namespace ventgate::gateway {

struct BedStatus {
  std::string id;
  std::string source;  // serial, tcp, simulator, replay or nats
  SourceState state = SourceState::unknown;
  std::string trouble;
  std::optional<Instant> last_breath;
  StreamId stream = 0;
  std::optional<mapping::PatientId> patient;
  std::string why_no_patient;
  std::string why_no_volume_classes;
  std::vector<HeldData> held;
  std::int64_t disputed = 0;
  std::optional<BedRoute> route;
};

// The messages from NATS that were set aside in the last day, for one subject and reason.
struct DeadLetters {
  std::string subject;
  std::string reason;
  std::int64_t count = 0;
  std::int64_t last_file = 0;
};

// Every message ever made is in exactly one count.
struct MessageCounts {
  std::int64_t waiting = 0;
  std::int64_t set_aside = 0;
  std::int64_t delivered = 0;
  std::int64_t discarded = 0;
  std::int64_t cancelled = 0;
  std::int64_t pruned = 0;

  // Returns each count with its name in the API and the metrics.
  [[nodiscard]] std::vector<std::pair<std::string_view, std::int64_t>> named() const;
};

struct DestinationStatus {
  std::string id;
  bool configured = true;
  bool paused = false;
  MessageCounts counts;
  std::optional<Instant> oldest_waiting;  // when it was made
  std::optional<Instant> last_delivery;
  std::string last_error;
  std::optional<Instant> last_error_time;
};

struct SiteStatus {
  Instant time;
  bool running = false;
  std::optional<Instant> last_report;
  std::string trouble;
  std::optional<Instant> last_patient_event;  // when the feed last said something new
  std::vector<BedStatus> beds;
  std::vector<DestinationStatus> destinations;
  std::vector<HubStatus> hubs;
  std::vector<DeadLetters> dead_letters;
};

SiteStatus read_status(Store& store, Instant now);

std::vector<DestinationStatus> read_destinations(Transaction& transaction);

}  // namespace ventgate::gateway
