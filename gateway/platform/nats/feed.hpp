#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "ventgate/gateway/platform/nats/jetstream.hpp"

namespace ventgate::gateway {

// A message's place in its stream. The time tells it from another that got its number after the stream lost it.
struct Bookmark {
  std::int64_t seq = 0;
  Instant time;
};

struct StreamEntry {
  Bookmark place;
  std::string subject;
  std::string body;
};

// Reads one stream in order, through any failure of servers. The server keeps nothing for it.
class StreamFeed {
 public:
  struct Batch {
    bool started_over = false;  // the stream is not the one that was read, and its entries come from the first
    std::vector<StreamEntry> entries;
  };

  // With `rereads`, every failure starts the reading over. That suits a small stream whose entries replace each other.
  StreamFeed(Bus& bus, StreamProvisioner& provisioner, const std::string& inbox, std::string stream,
             bool rereads = false);

  // Goes on after `place`.
  void seek(Bookmark place);
  Batch poll(Now now);

  [[nodiscard]] const std::string& stream() const { return stream_; }
  [[nodiscard]] Bookmark place() const { return place_; }
  // True if all that was stored by `time`, on the steady clock, has been handed over.
  [[nodiscard]] bool has_all_until(Duration time) const { return complete_at_ >= time; }
  // True if the stream had no later entry when the server sent the last one.
  [[nodiscard]] bool at_end() const { return at_end_; }

 private:
  enum class Step { rest, find_bookmark, find_end, make_consumer, pull };

  void take_reply(const JetStreamReply& reply, Now now, Batch& batch);
  void ask(Step step, std::string_view api, const Json& request, Now now);
  void make_consumer(Now now);
  void pull(Now now);
  void take_mail(Now now, Batch& batch);
  void rest(Duration until);

  Bus& bus_;
  StreamProvisioner& provisioner_;
  std::string inbox_;
  std::string stream_;
  bool rereads_;
  std::shared_ptr<Mailbox> mailbox_;
  Bookmark place_;
  Step step_ = Step::rest;
  Duration due_{};  // when a rest or a pull is over
  std::uint64_t connection_ = 0;
  Call call_;
  std::string consumer_;
  std::int64_t delivered_ = 0;  // by this consumer
  std::int64_t pulled_until_ = 0;
  std::uint64_t pulls_ = 0;
  Duration pulled_at_{};
  Duration complete_at_ = Duration::min();
  bool at_end_ = false;
};

}  // namespace ventgate::gateway
