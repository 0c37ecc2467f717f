#include "ventgate/gateway/platform/nats/feed.hpp"

#include <charconv>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

constexpr std::int64_t no_such_message = 10'037;
constexpr std::int64_t no_such_stream = 10'059;
constexpr int pull_cut_short = 409;

// What the server writes into the reply subject of a message that it delivers.
struct DeliveryNote {
  std::string_view consumer;
  Bookmark place;
  std::int64_t count = 0;
  std::int64_t pending = 0;
};

DeliveryNote read_delivery_note(std::string_view subject) {
  // $JS.ACK.[domain.account.]stream.consumer.attempt.sequence.count.nanoseconds.pending
  const std::vector<std::string_view> parts = split(subject, '.');
  if (parts.size() != 9 && parts.size() < 11) {
    return {};
  }
  const std::size_t first = parts.size() == 9 ? 3 : 5;
  const auto number = [&](std::size_t index) {
    std::int64_t value = 0;
    std::from_chars(parts[first + index].begin(), parts[first + index].end(), value);
    return value;
  };
  return {parts[first], {number(2), Instant{Duration{number(4) / 1000}}}, number(3), number(5)};
}

Instant server_time(const Json& text) { return parse_timestamp(text.text()).value_or(Timestamp{}).time; }

}  // namespace

StreamFeed::StreamFeed(Bus& bus, StreamProvisioner& provisioner, const std::string& inbox, std::string stream,
                       bool rereads)
    : bus_(bus),
      provisioner_(provisioner),
      inbox_(inbox),
      stream_(std::move(stream)),
      rereads_(rereads),
      mailbox_(bus.listen(fmt::format("{}.{}.*", inbox, stream_))) {}

void StreamFeed::seek(Bookmark place) {
  place_ = place;
  complete_at_ = Duration::min();
  rest({});
}

StreamFeed::Batch StreamFeed::poll(Now now) {
  Batch batch;
  if (const std::uint64_t connection = bus_.connection(); std::exchange(connection_, connection) != connection) {
    rest({});
  }
  if (const auto reply = call_.poll(now)) {
    take_reply(JetStreamReply(*reply), now, batch);
  }
  take_mail(now, batch);
  if (step_ == Step::pull && now.steady > due_) {
    rest({});
  }
  if (step_ == Step::rest && connection_ != 0 && now.steady >= due_) {
    if (place_.seq == 0 || rereads_) {
      make_consumer(now);
    } else {
      ask(Step::find_bookmark, "STREAM.MSG.GET", Json().set("seq", Json::integer(place_.seq)), now);
    }
  }
  return batch;
}

void StreamFeed::take_reply(const JetStreamReply& reply, Now now, Batch& batch) {
  const auto start_over_if = [&](bool differs) {
    if (differs) {
      batch.started_over = true;
      place_ = {};
      complete_at_ = Duration::min();
    }
  };
  if (step_ == Step::find_bookmark && reply.code == no_such_message) {
    ask(Step::find_end, "STREAM.INFO", Json::object(), now);
  } else if (!reply.failure.empty()) {
    if (reply.code == no_such_stream) {
      provisioner_.check_again();
    }
    rest(now.steady + 250ms);
  } else if (step_ == Step::find_bookmark) {
    start_over_if(std::chrono::abs(server_time(reply.body["message"]["time"]) - place_.time) > 1us);
    make_consumer(now);
  } else if (step_ == Step::find_end) {
    start_over_if(reply.body["state"]["last_seq"].whole_number() < place_.seq ||
                  server_time(reply.body["created"]) > place_.time);
    make_consumer(now);
  } else {
    start_over_if(rereads_);
    consumer_ = reply.body["name"].text();
    delivered_ = 0;
    pull(now);
  }
}

void StreamFeed::ask(Step step, std::string_view api, const Json& request, Now now) {
  step_ = step;
  call_ = bus_.call(inbox_, {fmt::format("$JS.API.{}.{}", api, stream_), request.write()}, now);
}

void StreamFeed::make_consumer(Now now) {
  const Json config = Json()
                          .set("deliver_policy", "by_start_sequence")
                          .set("opt_start_seq", Json::integer(rereads_ ? 1 : place_.seq + 1))
                          .set("ack_policy", "none")
                          .set("inactive_threshold", Json::integer(std::chrono::nanoseconds{30s}.count()))
                          .set("num_replicas", Json::integer(1))
                          .set("mem_storage", Json::boolean(true));
  ask(Step::make_consumer, "CONSUMER.CREATE", Json().set("stream_name", stream_).set("config", config), now);
}

void StreamFeed::pull(Now now) {
  constexpr std::int64_t most_entries = 4000;
  constexpr std::int64_t most_bytes = 4 << 20;
  constexpr std::chrono::nanoseconds length = 1s;
  const Json request = Json()
                           .set("batch", Json::integer(most_entries))
                           .set("max_bytes", Json::integer(most_bytes))
                           .set("expires", Json::integer(length.count()));
  bus_.publish({.subject = fmt::format("$JS.API.CONSUMER.MSG.NEXT.{}.{}", stream_, consumer_),
                .body = request.write(),
                .reply = fmt::format("{}.{}.{}", inbox_, stream_, ++pulls_)});
  step_ = Step::pull;
  pulled_until_ = delivered_ + most_entries;
  pulled_at_ = now.steady;
  due_ = now.steady + 3s;
}

void StreamFeed::take_mail(Now now, Batch& batch) {
  bool pull_is_over = false;
  for (Incoming& message : mailbox_->take()) {
    if (step_ != Step::pull) {
      continue;
    }
    const DeliveryNote note = read_delivery_note(message.reply);
    if (message.status != 0 && message.subject.ends_with(fmt::format(".{}", pulls_))) {
      pull_is_over = true;
      // A pull that has run out of time with room to spare has had all there is.
      at_end_ = message.status == Incoming::timed_out;
      if (!at_end_ && message.status != pull_cut_short) {
        rest(now.steady + 250ms);
      }
    } else if (note.consumer != consumer_) {
      continue;
    } else if (note.count != ++delivered_) {
      rest({});
    } else {
      place_ = note.place;
      at_end_ = note.pending == 0;
      pull_is_over = delivered_ == pulled_until_;
      batch.entries.push_back({note.place, std::move(message.subject), std::move(message.body)});
    }
    complete_at_ = at_end_ ? pulled_at_ : complete_at_;
  }
  if (step_ == Step::pull && pull_is_over) {
    pull(now);
  }
}

void StreamFeed::rest(Duration until) {
  step_ = Step::rest;
  due_ = until;
  call_ = {};
  at_end_ = false;
}

}  // namespace ventgate::gateway
