#pragma once

#include <filesystem>
#include <memory>

#include "ventgate/gateway/app/service/gateway.hpp"
#include "ventgate/gateway/app/service/senders.hpp"
#include "ventgate/gateway/cluster/hub/hub.hpp"
#include "ventgate/gateway/console/server/console.hpp"
#include "ventgate/gateway/ehr/audit/trail.hpp"
#include "ventgate/gateway/records/database/store.hpp"

namespace ventgate::gateway {

// Keeps a gateway running on the last configuration that worked. The ventilators' ports stay open throughout.
class Reloader {
 public:
  // Reads the configuration and opens the store. This and `start` throw if they cannot do their part.
  Reloader(std::filesystem::path config_file, boost::asio::io_context& io, Background background, Clock clock);
  void start();

  // Does some tens of milliseconds of what is due. True if there is more to do at once.
  bool work();
  // Never throws: a fault is logged and shown in `ventgate status`. Returns it, or nothing.
  std::string reload();

  [[nodiscard]] std::size_t ports() const { return acquisitions_.ports(); }
  [[nodiscard]] bool drained() { return gateway_ && gateway_->drained(); }
  // Stops delivering, and returns the exit status. With `strict`, a failed replay or a message set aside is a failure.
  int finish(bool strict);

 private:
  std::string refuse(const Error& fault);
  void run(const Config& config, Instant now);
  void restore(Now now);
  void announce(std::string_view verb) const;

  std::filesystem::path config_file_;
  std::shared_ptr<const Config> config_;
  Store store_;
  AuditTrail audit_;
  Acquisitions acquisitions_;
  Background background_;
  std::unique_ptr<Bus> bus_;
  std::unique_ptr<Hub> hub_;
  Runtime runtime_;
  std::unique_ptr<Console> console_;
  std::unique_ptr<Gateway> gateway_;  // none only while not even the old configuration will start
  std::optional<Senders> senders_;    // only beside a gateway
  std::string refusal_;
  Condition restoring_{"gateway", LogLevel::error};
  Duration restore_at_{};
};

}  // namespace ventgate::gateway
