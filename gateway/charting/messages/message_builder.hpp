#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "ventgate/gateway/charting/messages/pipeline.hpp"
#include "ventgate/gateway/platform/base/log.hpp"
#include "ventgate/gateway/records/config/config.hpp"
#include "ventgate/gateway/records/messages/outbox.hpp"
#include "ventgate/gateway/records/patients/choose_patient.hpp"

namespace ventgate::gateway {

// Turns windows into messages for the right patient, or holds them. Many windows share one transaction.
class MessageBuilder {
 public:
  enum class Part {
    past_checkpoint,  // what is new
    held,             // what was held before
  };

  MessageBuilder(const Config& config, Database& database) : config_(config), database_(database) {}

  void submit(const Origin& origin, Part part, ClosedWindow closed);
  [[nodiscard]] std::size_t pending() const { return pending_.size(); }

  // Stores messages, held periods and checkpoints together. If it throws, nothing is stored and the windows are
  // dropped: the beds must read them again from their checkpoints.
  void commit(Instant now);

 private:
  struct Pending {
    Origin origin;
    Part part;
    ClosedWindow closed;
  };
  struct Notices {
    Condition held;
    Condition weight;
    Condition name;
  };

  void chart(Transaction& transaction, const Pending& pending, const DestinationConfig& destination, Instant now);
  // Returns why the part must be held, or nothing if it is charted or empty.
  std::optional<std::string> chart_part(Transaction& transaction, const Pending& pending,
                                        const DestinationConfig& destination, const Attribution& part, Instant now);
  std::optional<std::int64_t> device_resources_of(Transaction& transaction, const DestinationConfig& destination,
                                                  const mapping::Bed& bed);
  Notices& notices_of(const std::string& bed, const std::string& destination);

  const Config& config_;
  Database& database_;
  std::vector<Pending> pending_;
  std::map<std::string, Notices> notices_;
  // The ids are cached by destination and device, since building and finding the resources costs more than a message.
  using DeviceResourceIds = std::map<std::array<std::string, 4>, std::optional<std::int64_t>>;
  DeviceResourceIds committed_device_resources_;
  DeviceResourceIds device_resources_;  // while a transaction is open
};

}  // namespace ventgate::gateway
