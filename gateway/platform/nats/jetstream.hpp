#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ventgate/gateway/platform/json/json.hpp"
#include "ventgate/gateway/platform/nats/bus.hpp"

// JetStream's requests and replies. The calls that libnats has for them block, and one loop serves every bed.
namespace ventgate::gateway {

struct JetStreamReply {
  explicit JetStreamReply(const Incoming& reply);

  Json body;
  std::string failure;  // empty if it worked
  std::int64_t code = 0;
  std::optional<std::int64_t> actual_last;  // if a write expected another message to be the last
};

constexpr std::int64_t any_revision = -1;

// JetStream stores it only if the subject's last message has the sequence number `last`, which is 0 for none.
Outgoing conditional_write(std::string subject, std::string body, std::int64_t last);
// JetStream stores it only once if the same `id` comes again soon.
Outgoing identified_write(std::string subject, std::string body, std::string id);

struct StreamSettings {
  std::string name;
  std::string subjects;
  int replicas = 1;
  Duration keep{};  // zero for ever
  std::optional<std::uint64_t> keep_bytes;
  bool key_value = false;

  bool operator==(const StreamSettings&) const = default;
};

// Creates the streams, or updates their settings, on each new connection.
class StreamProvisioner {
 public:
  StreamProvisioner(Bus& bus, std::string inbox) : bus_(bus), inbox_(std::move(inbox)) {}

  void want(std::vector<StreamSettings> streams);
  // Call it when a stream is found to be missing.
  void check_again() { next_ = next_ < streams_.size() ? next_ : 0; }
  void poll(Now now);
  [[nodiscard]] const std::string& failure() const { return failure_; }

 private:
  Bus& bus_;
  std::string inbox_;
  std::vector<StreamSettings> streams_;
  std::size_t next_ = 0;
  bool exists_ = false;
  std::uint64_t connection_ = 0;
  Call call_;
  Duration retry_at_{};
  std::string failure_;
};

}  // namespace ventgate::gateway
