#pragma once

#include <deque>
#include <list>
#include <map>

#include "ventgate/gateway/platform/json/json.hpp"
#include "ventgate/gateway/platform/nats/feed.hpp"

namespace ventgate::gateway {

class MemoryBus;

// As much of a NATS server with JetStream as hubs and collectors use. It answers at once, and keeps the tests' time.
class MemoryNats {
 public:
  explicit MemoryNats(Instant start) : start_(start) {}

  [[nodiscard]] Now now() const { return {start_ + elapsed_, elapsed_}; }
  void advance(Duration length);

  // Going down ends every connection and forgets the consumers.
  void set_running(bool running);
  [[nodiscard]] bool is_running() const { return running_; }
  void lose_disk();
  // As when all its entries have become older than `keep`.
  void expire(const std::string& stream) { streams_.at(stream).entries.clear(); }
  // While it is false, the stream refuses every write.
  void set_has_room(const std::string& stream, bool has_room) { streams_.at(stream).has_room = has_room; }

 private:
  friend class MemoryBus;

  struct Stream {
    std::string subjects;
    bool key_value = false;
    Instant created;
    bool has_room = true;
    std::int64_t last_seq = 0;
    std::map<std::int64_t, StreamEntry> entries;
    std::map<std::string, std::int64_t> seq_by_id;
  };
  struct Pull {
    std::string reply;
    Duration until{};
  };
  struct Consumer {
    std::string stream;
    std::int64_t next_seq = 0;
    std::int64_t delivered = 0;
    std::optional<Pull> pull;
  };

  void take(const Outgoing& message);
  // Nothing if there is no reply yet.
  std::optional<Json> answer_api(const Outgoing& request);
  Json store(Stream& stream, const Outgoing& message);
  void serve_pulls();
  // True if anyone listens.
  bool route(const std::string& to, const Incoming& message);
  // No two are the same.
  Instant stamp() { return last_stamp_ = std::max(now().wall, last_stamp_ + Duration{2}); }

  Instant start_;
  Duration elapsed_{};
  Instant last_stamp_;
  bool running_ = true;
  std::list<MemoryBus*> clients_;
  std::map<std::string, Stream> streams_;
  std::map<std::string, Consumer> consumers_;
  int consumers_made_ = 0;
};

// The network between one machine and the server.
enum class Network {
  works,
  cut,      // the connection is known to be lost
  stalled,  // all that is sent either way comes late
  deaf,     // the server gets all, but what it sends is lost
};

class MemoryBus final : public Bus {
 public:
  // Both references must outlive it.
  MemoryBus(MemoryNats& server, const Network& network, Clock clock);
  ~MemoryBus() override { server_.clients_.remove(this); }
  MemoryBus(const MemoryBus&) = delete;
  MemoryBus& operator=(const MemoryBus&) = delete;

  std::shared_ptr<Mailbox> listen(const std::string& subject) override;
  void publish(Outgoing message) override;
  Call call(const std::string& inbox, Outgoing request, Now now) override;
  // The time passes for all.
  void wait(Duration longest) override { server_.advance(longest); }
  [[nodiscard]] std::uint64_t connection() const override { return connected_ ? connections_ : 0; }
  [[nodiscard]] std::string trouble() const override { return connected_ ? "" : "no connection to NATS"; }

 private:
  friend class MemoryNats;

  // Follows the state of the network, and passes on what a stall has kept back.
  void update();
  bool receive(const std::string& to, const Incoming& message);

  MemoryNats& server_;
  const Network& network_;
  Clock clock_;
  bool connected_ = false;
  std::uint64_t connections_ = 0;
  std::multimap<std::string, std::shared_ptr<Mailbox>> listeners_;
  std::map<std::string, std::shared_ptr<Mailbox>> calls_;
  std::uint64_t calls_made_ = 0;
  std::deque<Outgoing> unsent_;
  std::deque<std::pair<std::shared_ptr<Mailbox>, Incoming>> unreceived_;
};

}  // namespace ventgate::gateway
