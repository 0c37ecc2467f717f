#pragma once

#include <atomic>
#include <span>
#include <string>

#include "ventgate/gateway/cluster/replication/patient_replication.hpp"
#include "ventgate/gateway/cluster/replication/replication_log.hpp"
#include "ventgate/gateway/cluster/waveforms/waveform_consumer.hpp"

namespace ventgate::gateway {

// A gateway's place in a group. It outlives a configuration, so that a reload costs no lease.
class Hub {
 public:
  // Throws if the store cannot be used. It needs no NATS to start.
  Hub(const Config& config, Database& database, Background background, Clock clock);

  // It must outlive the next call of `read`, `write` or `leave`.
  void follow(const Config& config);

  struct News {
    bool to_send = false;
    bool more_to_read = false;
  };
  // Before charting and after it. Both throw if the disk fails, and `release_all` must follow.
  News read(Now now);
  void write(Now now);
  // Lets go of every bed, for a hub that can chart to take.
  void release_all();
  // The same when stopping, once the replication log has all that was delivered. It takes three seconds at most.
  void leave();

  // These two are for any thread.
  void share(std::span<const mapping::PatientEvent> events) const { patients_.publish(events, clock_); }
  [[nodiscard]] bool may_send() const;

  // As ReplicationLog::holding.
  [[nodiscard]] std::uint64_t holding(const std::string& bed) const { return loaded_ ? log_.holding(bed) : 0; }
  [[nodiscard]] bool is_held_elsewhere(const std::string& bed) const;
  // It has heard of late who is in which bed.
  [[nodiscard]] bool knows_patients(Now now) const;
  JournalReplica& replica_of(const std::string& bed) { return waveforms_.replica_of(bed); }
  [[nodiscard]] SourceStatus status_of(const std::string& bed) const;

 private:
  [[nodiscard]] std::string own_trouble(Now now) const;
  void review_removed_beds(Now now);
  void report(Now now);

  const Config* config_;
  Clock clock_;
  Bus bus_;
  std::string inbox_;
  StreamKeeper streams_;
  HubContext context_;
  StreamFeed lease_feed_;
  Leases leases_;
  PatientReplication patients_;
  ReplicationLog log_;
  WaveformConsumer waveforms_;
  std::map<std::string, std::uint64_t> reviewed_;  // the holding of each bed that is no longer configured
  bool loaded_ = false;
  Duration report_at_{};
  Condition streams_trouble_{"hub", LogLevel::error};
  std::atomic<Instant> valid_until_wall_{Instant::min()};
  std::atomic<Duration> valid_until_steady_{Duration::min()};
};

// Whether a running hub can go from one configuration to the other.
bool hub_can_follow(const Config& from, const Config& to);

}  // namespace ventgate::gateway
