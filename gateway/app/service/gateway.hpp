#pragma once

#include <memory>
#include <vector>

#include "ventgate/gateway/charting/backfill/backfill.hpp"
#include "ventgate/gateway/charting/beds/acquisition.hpp"
#include "ventgate/gateway/console/operation/reports.hpp"
#include "ventgate/gateway/ehr/adt/listener.hpp"
#include "ventgate/gateway/ehr/delivery/sender_thread.hpp"
#include "ventgate/gateway/ehr/lookup/lookup_thread.hpp"
#include "ventgate/gateway/records/database/store.hpp"

namespace ventgate::gateway {

class Hub;

// What stays when the configuration is reloaded.
struct Runtime {
  boost::asio::io_context& io;
  Store& store;
  Acquisitions& acquisitions;
  Clock clock;
  Hub* hub = nullptr;  // with `nats`
};

// The beds and the destinations of one configuration. Its owner calls `work` from one thread.
class Gateway {
 public:
  // Throws if the store or a recording cannot be used. The configuration counts from `now`, and must outlive it.
  Gateway(const Config& config, const Runtime& runtime, Now now);
  ~Gateway();
  Gateway(const Gateway&) = delete;
  Gateway& operator=(const Gateway&) = delete;

  // Does some tens of milliseconds of what is due. True if there is more to do at once.
  bool work();

  // For `ventgate status`.
  void show_trouble(std::string trouble) { trouble_ = std::move(trouble); }

  // Replays have ended and no message waits.
  [[nodiscard]] bool drained();
  // Stops delivering, and reports. Returns the exit status, which with `strict` is a failure if a replay failed or a
  // message was set aside.
  int finish(bool strict);

 private:
  [[nodiscard]] std::unique_ptr<Bed> make_bed(const BedConfig& bed, Acquisitions& acquisitions, Now now);
  bool chart();
  bool hear_hub(Now now);
  void wake_senders();
  bool serve_beds(Duration deadline);
  void record(std::span<const mapping::PatientEvent> events);
  void resume(Now now);
  bool tidy(Now now);

  const Config& config_;
  Clock clock_;
  Store& store_;
  Hub* hub_;
  MessageBuilder builder_;
  ChartingContext context_;
  std::vector<std::unique_ptr<Bed>> beds_;
  std::size_t next_bed_ = 0;
  std::size_t idle_beds_ = 0;  // in a row, up to the next
  Backfill backfill_;
  std::optional<LookupThread> lookup_;
  std::vector<std::unique_ptr<SenderThread>> senders_;
  std::optional<AdtListener> adt_;
  Reporter reporter_;
  std::string trouble_;
  Condition store_trouble_{"store", LogLevel::error};
  std::optional<Duration> resume_at_ = Duration::min();
  Duration tidy_at_{};
};

}  // namespace ventgate::gateway
