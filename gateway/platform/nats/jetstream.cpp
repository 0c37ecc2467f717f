#include "ventgate/gateway/platform/nats/jetstream.hpp"

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"

namespace ventgate::gateway {
namespace {

constexpr std::int64_t too_few_resources = 10'023;
constexpr std::int64_t too_little_storage = 10'047;
constexpr std::int64_t no_fit_server = 10'005;
constexpr std::int64_t stream_name_in_use = 10'058;
constexpr std::int64_t wrong_last_sequence = 10'071;

std::string stream_config(const StreamSettings& stream) {
  // A full stream refuses what is new, so that nothing unread is pushed out.
  return Json()
      .set("name", stream.name)
      .set("subjects", Json::array({Json::string(stream.subjects)}))
      .set("storage", "file")
      .set("discard", "new")
      .set("num_replicas", Json::integer(stream.replicas))
      .set("max_age", Json::integer(std::chrono::nanoseconds{stream.keep}.count()))
      .set("max_bytes", Json::integer(stream.keep_bytes ? static_cast<std::int64_t>(*stream.keep_bytes) : -1))
      .set("max_msgs_per_subject", Json::integer(stream.key_value ? 1 : -1))
      .set("allow_rollup_hdrs", Json::boolean(stream.key_value))
      .write();
}

}  // namespace

JetStreamReply::JetStreamReply(const Incoming& reply) : body(Json::parse(reply.body).value_or(Json{})) {
  if (reply.status == Incoming::no_responders) {
    failure = "JetStream is off, is choosing a leader, or lacks the stream";
  } else if (reply.status != 0 || !body) {
    failure = "JetStream does not answer";
  } else if (const Json& error = body["error"]) {
    const std::string_view text = error["description"].text();
    failure = "JetStream says: " + printable(text, 200);
    code = error["err_code"].whole_number().value_or(0);
    if (code == wrong_last_sequence) {
      actual_last = Json::parse(text.substr(text.rfind(' ') + 1)).value_or(Json{}).whole_number();
    }
  }
}

Outgoing conditional_write(std::string subject, std::string body, std::int64_t last) {
  Outgoing message{std::move(subject), std::move(body)};
  if (last != any_revision) {
    message.headers.emplace_back("Nats-Expected-Last-Subject-Sequence", std::to_string(last));
  }
  return message;
}

Outgoing identified_write(std::string subject, std::string body, std::string id) {
  return {std::move(subject), std::move(body), {{"Nats-Msg-Id", std::move(id)}}};
}

void StreamProvisioner::want(std::vector<StreamSettings> streams) {
  if (streams != streams_) {
    streams_ = std::move(streams);
    connection_ = 0;
  }
}

void StreamProvisioner::poll(Now now) {
  if (const std::uint64_t connection = bus_.connection(); std::exchange(connection_, connection) != connection) {
    next_ = 0;
    exists_ = false;
    call_ = {};
  }
  if (const auto answer = call_.poll(now)) {
    const JetStreamReply reply(*answer);
    exists_ = reply.code == stream_name_in_use;
    if (reply.failure.empty()) {
      failure_.clear();
      ++next_;
    } else if (!exists_) {
      failure_ = fmt::format("the stream {} cannot be set up: {}", streams_[next_].name, reply.failure);
      if (const auto bytes = streams_[next_].keep_bytes;
          bytes &&
          (reply.code == too_few_resources || reply.code == too_little_storage || reply.code == no_fit_server)) {
        failure_ +=
            fmt::format("; each server needs room for {} MB, or else lower `nats.keep_size`", *bytes / 1'000'000);
      }
      retry_at_ = now.steady + std::chrono::seconds{1};
    }
  }
  if (connection_ != 0 && !call_ && next_ < streams_.size() && now.steady >= retry_at_) {
    const StreamSettings& stream = streams_[next_];
    const std::string subject = fmt::format("$JS.API.STREAM.{}.{}", exists_ ? "UPDATE" : "CREATE", stream.name);
    call_ = bus_.call(inbox_, {subject, stream_config(stream)}, now);
  }
}

}  // namespace ventgate::gateway
