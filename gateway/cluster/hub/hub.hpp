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
  // `id` is the store's, from `hub_id_of`. It needs no connection to start.
  Hub(const Config& config, std::string id, Database& database, Bus& bus, Background background, Clock clock);

  // Takes the first or a reloaded configuration, which must outlive the next call of `read`, `write` or `leave`.
  // Throws if the store cannot be used.
  void follow(const Config& config);

  struct News {
    bool to_send = false;
    bool more_to_read = false;
  };
  // Call `read` before charting and `write` after it. Both throw if the disk fails, and `release_all` must follow.
  News read(Now now);
  void write(Now now);
  // Stops renewing the leases, so that a hub that can chart takes the beds.
  void release_all();
  // Hands the beds over at a stop, once the log has all that was delivered. It takes three seconds at most.
  void leave();

  // Any thread may call these two.
  void share(std::span<const mapping::PatientEvent> events) const { patients_.publish(events, clock_); }
  [[nodiscard]] bool may_send() const;

  // A number that is new each time that this hub takes the bed. It is 0 while the hub may not chart it.
  [[nodiscard]] std::uint64_t tenure(const std::string& bed) const { return loaded_ ? log_.tenure(bed) : 0; }
  [[nodiscard]] bool is_held_elsewhere(const std::string& bed) const;
  // True if the hub has read the patients' stream to its end within the last lease time.
  [[nodiscard]] bool knows_patients(Now now) const;
  JournalReplica& replica_of(const std::string& bed) { return waveforms_.replica_of(bed); }
  [[nodiscard]] SourceStatus status_of(const std::string& bed) const;

 private:
  [[nodiscard]] std::string own_trouble(Now now) const;
  void load();
  void review_removed_beds(Now now);
  void report(Now now);

  const Config* config_;
  Clock clock_;
  std::string inbox_;
  StreamProvisioner streams_;
  HubContext context_;
  StreamFeed lease_feed_;
  Leases leases_;
  PatientReplication patients_;
  ReplicationLog log_;
  WaveformConsumer waveforms_;
  std::map<std::string, std::uint64_t> reviewed_;  // for each removed bed, the tenure in which it was last reviewed
  bool loaded_ = false;
  Duration report_at_{};
  Condition streams_trouble_{"hub", LogLevel::error};
  std::atomic<Instant> valid_until_wall_{Instant::min()};
  std::atomic<Duration> valid_until_steady_{Duration::min()};
};

// Whether a running hub can go from one configuration to the other.
bool hub_can_follow(const Config& from, const Config& to);

}  // namespace ventgate::gateway
