#pragma once

#include <memory>
#include <vector>

#include "ventgate/gateway/charting/backfill/backfill.hpp"
#include "ventgate/gateway/charting/beds/acquisition.hpp"
#include "ventgate/gateway/console/operation/reports.hpp"
#include "ventgate/gateway/ehr/adt/listener.hpp"
#include "ventgate/gateway/ehr/lookup/lookup_thread.hpp"

namespace ventgate::gateway {

class Hub;

// What stays when the configuration is reloaded.
struct Runtime {
  boost::asio::io_context& io;
  Database& database;
  Acquisitions& acquisitions;
  Clock clock;
  std::function<void()> wake_senders;
  Hub* hub = nullptr;  // with `nats`
};

// Takes ADT and charts the beds of one configuration, as far as the outbox. Its owner calls it from one thread.
class Gateway {
 public:
  // Records the configuration in the store, as counting from `now`, and takes back the messages that it contradicts.
  // Throws if the ADT port, the store or a recording cannot be used. The configuration must outlive the gateway.
  static std::unique_ptr<Gateway> start(const Config& config, const Runtime& runtime, Instant now);

  // Does some tens of milliseconds of what is due. True if there is more to do at once.
  bool work();
  // Stores the events of one ADT message for good, or throws.
  void record(std::span<const mapping::PatientEvent> events);

  // For `ventgate status`.
  void show_trouble(std::string trouble) { trouble_ = std::move(trouble); }

  // Replays have ended and no message waits.
  [[nodiscard]] bool drained();
  // For the end of `--until-drained`: warns of held data, and returns the exit status that the replays call for.
  int drained_exit_status();

 private:
  Gateway(const Config& config, Runtime runtime);

  [[nodiscard]] std::unique_ptr<Bed> open_bed(const BedConfig& bed, Instant now);
  bool chart();
  bool serve_beds(Duration deadline);
  void resume(Now now);
  bool prune_store(Now now);

  const Config& config_;
  Runtime runtime_;
  MessageBuilder builder_;
  ChartingContext context_;
  std::vector<std::unique_ptr<Bed>> beds_;
  std::size_t next_bed_ = 0;
  std::size_t idle_beds_ = 0;  // how many in a row before `next_bed_` had nothing to do
  Backfill backfill_;
  std::optional<LookupThread> lookup_;
  std::optional<AdtListener> adt_;
  Reporter reporter_;
  std::string trouble_;
  Condition store_trouble_{"store", LogLevel::error};
  Condition other_trouble_{"charting", LogLevel::error};
  std::optional<Duration> resume_at_ = Duration::min();  // when to go back to the checkpoints, if that is due
  Duration prune_at_{};
};

}  // namespace ventgate::gateway
