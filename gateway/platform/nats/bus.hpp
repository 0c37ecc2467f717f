#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ventgate/gateway/platform/base/clock.hpp"
#include "ventgate/gateway/platform/nats/settings.hpp"

namespace ventgate::gateway {

struct Outgoing {
  std::string subject;
  std::string body;
  std::vector<std::pair<std::string, std::string>> headers;
  std::string reply;
};

struct Incoming {
  static constexpr int timed_out = 408;
  static constexpr int no_responders = 503;

  std::string subject;
  std::string reply;
  std::string body;
  int status = 0;  // of a message that is the server's own
  Now arrived;
};

// Where messages wait for the event loop. It drops what would overfill it.
class Mailbox {
 public:
  void put(Incoming message);
  std::vector<Incoming> take();

 private:
  std::mutex mutex_;
  std::vector<Incoming> messages_;
  std::size_t bytes_ = 0;
};

// A request that is under way, or none.
class Call {
 public:
  Call() = default;
  Call(std::shared_ptr<Mailbox> mailbox, Duration deadline) : mailbox_(std::move(mailbox)), deadline_(deadline) {}

  explicit operator bool() const { return mailbox_ != nullptr; }
  // The reply, once. If none comes in time, one with the status `timed_out`.
  std::optional<Incoming> poll(Now now);

 private:
  std::shared_ptr<Mailbox> mailbox_;
  Duration deadline_{};
};

// How hubs and collectors exchange messages. No call but `wait` blocks, and what is sent while there is no connection
// is dropped. Any thread may use it.
class Bus {
 public:
  static constexpr Duration call_timeout = std::chrono::seconds{3};

  virtual ~Bus() = default;

  // The subscription lasts across connections.
  virtual std::shared_ptr<Mailbox> listen(const std::string& subject) = 0;
  virtual void publish(Outgoing message) = 0;
  // The reply comes to a subject below `inbox`, which no other process may use.
  virtual Call call(const std::string& inbox, Outgoing request, Now now) = 0;
  // Blocks until any message has arrived since the last wait, or for `longest`.
  virtual void wait(Duration longest) = 0;

  // Counts connections, from 1. It is 0 while there is none.
  [[nodiscard]] virtual std::uint64_t connection() const = 0;
  // Why there is no connection, or what the server has refused on this one.
  [[nodiscard]] virtual std::string trouble() const = 0;
};

// Returns at once. A thread connects, again and again, and does all the writing, so that a bad network never holds up
// the event loop.
std::unique_ptr<Bus> connect_to_nats(NatsSettings settings, Clock clock);

}  // namespace ventgate::gateway
