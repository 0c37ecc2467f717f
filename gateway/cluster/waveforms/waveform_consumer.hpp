#pragma once

#include <map>
#include <memory>
#include <string>

#include "ventgate/gateway/charting/beds/bed.hpp"
#include "ventgate/gateway/cluster/replication/hub_context.hpp"
#include "ventgate/gateway/cluster/waveforms/journal_replica.hpp"

namespace ventgate::gateway {

// Every hub copies every bed's waveform and answers every collector, so that any of them can take a bed at once. `work`
// throws if the disk fails, and `load` must then be called first.
class WaveformConsumer {
 public:
  using Holds = std::function<bool(const std::string& bed)>;

  WaveformConsumer(const HubContext& context, Background background, Clock clock);

  void follow(const Config& config);
  void load();
  // True if there is more to do at once.
  bool work(const Holds& holds, Now now);

  JournalReplica& replica_of(const std::string& bed) { return input_of(bed).replica; }
  [[nodiscard]] SourceStatus status_of(const std::string& bed, Now now) const;
  // Names a collector that reports for a bed which this hub does not have. Empty if there is none.
  [[nodiscard]] std::string unknown_collector(Now now) const {
    return now.steady < unknown_collector_until_ ? unknown_collector_ : "";
  }
  [[nodiscard]] const StreamFeed& feed() const { return feed_; }

 private:
  struct BedInput {
    BedInput(const std::string& bed, const WaveformConsumer& consumer)
        : replica(replica_folder(consumer.context_.state_dir, bed), consumer.settings_, consumer.background_,
                  consumer.syncs_),
          rival("bed " + bed, LogLevel::error) {}

    JournalReplica replica;
    std::optional<CollectorReport> report;
    Now heard;
    std::string refused_run;  // the run that was found to be a copy of the collector
    std::string next_run;     // a new run: a restart if the present run falls silent, or else a copy
    Duration next_run_since{};
    Condition rival;
    Duration rival_until{};
  };

  BedInput& input_of(const std::string& bed);
  [[nodiscard]] std::string named_for(const std::string& bed) const;
  void take_chunk(const StreamEntry& entry, Now now);
  void take_report(const Incoming& message, const Holds& holds, Now now);
  // Whether to accept a report from a new run of the same collector. False while the known run may still be alive.
  static bool may_begin(BedInput& input, const CollectorReport& report, Now arrived);
  // Reports that a second collector claims the bed, and returns what to tell that collector.
  std::string note_rival(const std::string& bed, const CollectorId& rival, Now now);

  const HubContext& context_;
  Background background_;
  std::shared_ptr<SyncGroup> syncs_ = std::make_shared<SyncGroup>();
  Clock clock_;
  StreamFeed feed_;
  std::shared_ptr<Mailbox> reports_;
  JournalSettings settings_;
  Duration keep_{};
  std::map<std::string, std::string> named_;  // for each configured bed, its `collector`
  std::map<std::string, std::unique_ptr<BedInput>> inputs_;
  std::int64_t stored_seq_ = 0;
  Duration store_at_{};
  std::string unknown_collector_;
  Duration unknown_collector_until_{};
};

}  // namespace ventgate::gateway
