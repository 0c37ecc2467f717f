#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "ventgate/gateway/charting/beds/bed.hpp"
#include "ventgate/gateway/cluster/replication/hub_context.hpp"
#include "ventgate/gateway/cluster/waveforms/journal_replica.hpp"

namespace ventgate::gateway {

// Every hub copies every bed's waveform and answers every collector, so that any of them can take a bed at once.
// The calls that take the time throw if the disk fails, after which `load` must come first.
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
  // Of a collector whose bed this hub does not have. Empty if there is none.
  [[nodiscard]] std::string stranger(Now now) const { return now.steady < stranger_until_ ? stranger_ : ""; }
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
    std::string refused_run;  // of a copy of the collector
    std::string next_run;     // of a restart, or a copy; only the silence of the present one tells which
    Duration next_run_since{};
    Condition rival;
    Duration rival_until{};
  };

  BedInput& input_of(const std::string& bed);
  [[nodiscard]] std::string named_for(const std::string& bed) const;
  void take_chunk(const StreamEntry& entry, Now now);
  void take_report(const Incoming& message, const Holds& holds, Now now);
  // False while the run that is known may still be alive.
  static bool may_begin(BedInput& input, const CollectorReport& report, Now arrived);
  // Returns what to tell that collector.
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
  std::string stranger_;
  Duration stranger_until_{};
};

}  // namespace ventgate::gateway
