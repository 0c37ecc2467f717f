#pragma once

#include <atomic>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ventgate/gateway/ehr/delivery/transport.hpp"
#include "ventgate/gateway/platform/base/backoff.hpp"
#include "ventgate/gateway/platform/base/clock.hpp"
#include "ventgate/gateway/platform/base/log.hpp"
#include "ventgate/gateway/records/messages/outbox.hpp"

namespace ventgate::gateway {

// Says whether a hub may send for the beds that it holds. It is asked before each message, and is empty with no hub.
using LeaseCheck = std::function<bool()>;

// Takes one destination's messages from the outbox to its transport, in order for each bed. It never waits itself.
class Sender {
 public:
  Sender(std::string destination, RetrySettings retry, Database& database, Transport& transport, Clock clock,
         LeaseCheck has_lease = {});

  // Sends what is due. True if there may be more to do at once; otherwise call again after `pause`, or when new
  // messages have been stored.
  bool step();
  [[nodiscard]] Duration pause() const;

  [[nodiscard]] std::uint64_t delivered() const { return delivered_; }
  [[nodiscard]] std::uint64_t set_aside() const { return set_aside_; }

 private:
  struct Attempt {
    std::int64_t seq = 0;
    std::optional<Outcome> outcome;  // none if it was not sent after all
  };
  // The wait before a destination, or one bed of it, is tried again.
  struct Wait {
    Backoff backoff;
    Condition trouble;
    Duration until{};
  };

  std::vector<Claim> claim();
  void send(const std::vector<Claim>& claims);
  void react(const Claim& claim, const Outcome& outcome);
  void settle_attempts();

  std::string destination_;
  std::string subject_;
  RetrySettings retry_;
  Database& database_;
  Transport& transport_;
  Clock clock_;
  LeaseCheck has_lease_;
  Wait wait_{Backoff(retry_), Condition(subject_)};
  std::map<std::string, Wait> bed_waits_;
  Condition store_trouble_{subject_, LogLevel::error};
  Condition other_trouble_{subject_, LogLevel::error};
  std::vector<Attempt> unsettled_;
  std::optional<std::int64_t> retry_requests_;
  int batch_ = 1;
  std::atomic<std::uint64_t> delivered_ = 0;
  std::atomic<std::uint64_t> set_aside_ = 0;
};

}  // namespace ventgate::gateway
