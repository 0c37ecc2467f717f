#pragma once

#include <filesystem>
#include <memory>

#include "ventgate/gateway/app/service/gateway.hpp"
#include "ventgate/gateway/cluster/hub/hub.hpp"
#include "ventgate/gateway/console/server/console.hpp"
#include "ventgate/gateway/ehr/audit/trail.hpp"

namespace ventgate::gateway {

// Keeps a gateway running on the last configuration that worked. The ventilators' ports stay open throughout.
class Reloader {
 public:
  // Throws if the configuration, the store or a recording cannot be used.
  Reloader(std::filesystem::path config_file, boost::asio::io_context& io, Background background, Clock clock);

  // As Gateway::work.
  bool work();
  // Never throws: a fault is logged and shown in `ventgate status`. Returns it, or nothing.
  std::string reload();

  [[nodiscard]] std::size_t ports() const { return acquisitions_.ports(); }
  [[nodiscard]] bool drained() { return gateway_ && gateway_->drained(); }
  int finish(bool strict);

 private:
  std::string refuse(const Error& fault);
  void restore(Now now);
  void announce(std::string_view verb) const;

  std::filesystem::path config_file_;
  std::shared_ptr<const Config> config_;
  Store store_;
  AuditTrail audit_;
  Acquisitions acquisitions_;
  std::unique_ptr<Hub> hub_;
  Runtime runtime_;
  std::unique_ptr<Console> console_;
  std::unique_ptr<Gateway> gateway_;  // none only while not even the old configuration will start
  std::string refusal_;
  Condition restoring_{"gateway", LogLevel::error};
  Duration restore_at_{};
};

}  // namespace ventgate::gateway
