#include "support/group/memory_nats.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"

namespace ventgate::gateway {
namespace {

bool subject_matches(std::string_view pattern, std::string_view subject) {
  if (!pattern.ends_with('>') && pattern.find('*') == std::string_view::npos) {
    return pattern == subject;
  }
  if (!subject.starts_with(pattern.substr(0, pattern.find_first_of("*>")))) {
    return false;
  }
  const auto wanted = split(pattern, '.');
  const auto given = split(subject, '.');
  return pattern.ends_with('>') ||
         std::ranges::equal(wanted, given, [](auto left, auto right) { return left == "*" || left == right; });
}

Json api_error(int code, const std::string& description) {
  return Json().set("error", Json().set("err_code", Json::integer(code)).set("description", description));
}

std::optional<std::string> header_of(const Outgoing& message, std::string_view name) {
  const auto found = std::ranges::find(message.headers, name, [](const auto& header) { return header.first; });
  return found == message.headers.end() ? std::nullopt : std::optional{found->second};
}

}  // namespace

void MemoryNats::advance(Duration length) {
  elapsed_ += length;
  for (MemoryBus* client : clients_) {
    client->update();
  }
  for (auto& [name, consumer] : consumers_) {
    if (consumer.pull && consumer.pull->until <= elapsed_) {
      const std::string reply = std::exchange(consumer.pull, std::nullopt)->reply;
      route(reply, {.subject = reply, .status = Incoming::timed_out});
    }
  }
}

void MemoryNats::set_running(bool running) {
  running_ = running;
  if (!running) {
    consumers_.clear();
  }
  advance({});
}

void MemoryNats::lose_disk() {
  const bool was_running = running_;
  set_running(false);
  streams_.clear();
  set_running(was_running);
}

void MemoryNats::take(const Outgoing& message) {
  const auto stream = std::ranges::find_if(
      streams_, [&](const auto& named) { return subject_matches(named.second.subjects, message.subject); });
  std::optional<Json> reply;
  if (message.subject.starts_with("$JS.API.")) {
    reply = answer_api(message);
  } else if (stream != streams_.end()) {
    reply = store(stream->second, message);
  } else if (!route(message.subject, {message.subject, message.reply, message.body})) {
    route(message.reply, {.subject = message.reply, .status = Incoming::no_responders});
  }
  if (reply) {
    route(message.reply, {.subject = message.reply, .body = reply->write()});
  }
  serve_pulls();
}

std::optional<Json> MemoryNats::answer_api(const Outgoing& request) {
  const Json body = Json::parse(request.body).value();
  const auto is = [&](const std::string& api) { return request.subject.starts_with("$JS.API." + api + "."); };
  const std::string name = request.subject.substr(request.subject.rfind('.') + 1);
  if (is("CONSUMER.MSG.NEXT")) {
    if (const auto consumer = consumers_.find(name); consumer != consumers_.end()) {
      consumer->second.pull = {request.reply, elapsed_ + Duration{body["expires"].whole_number().value() / 1000}};
    }
    return std::nullopt;
  }
  const auto stream = streams_.find(name);
  if (is("STREAM.CREATE")) {
    const bool key_value = body["max_msgs_per_subject"].whole_number() == 1;
    const bool made =
        streams_.try_emplace(name, Stream{std::string(body["subjects"].first().text()), key_value, stamp()}).second;
    return made ? Json::object() : api_error(10'058, "stream name already in use");
  }
  if (stream == streams_.end()) {
    return api_error(10'059, "stream not found");
  }
  if (is("STREAM.MSG.GET")) {
    const auto entry = stream->second.entries.find(body["seq"].whole_number().value());
    return entry == stream->second.entries.end()
               ? api_error(10'037, "no message found")
               : Json().set("message", Json().set("time", format_iso(entry->second.place.time, 6)));
  }
  if (is("CONSUMER.CREATE")) {
    const std::string consumer = fmt::format("c{}", ++consumers_made_);
    consumers_[consumer] = {name, body["config"]["opt_start_seq"].whole_number().value()};
    return Json().set("name", consumer);
  }
  // STREAM.INFO and STREAM.UPDATE.
  return Json()
      .set("created", format_iso(stream->second.created, 6))
      .set("state", Json().set("last_seq", Json::integer(stream->second.last_seq)));
}

Json MemoryNats::store(Stream& stream, const Outgoing& message) {
  const auto id = header_of(message, "Nats-Msg-Id");
  if (id && stream.seq_by_id.contains(*id)) {
    return Json().set("seq", Json::integer(stream.seq_by_id[*id]));
  }
  const auto previous = std::find_if(stream.entries.rbegin(), stream.entries.rend(),
                                     [&](const auto& entry) { return entry.second.subject == message.subject; });
  const std::int64_t last = previous == stream.entries.rend() ? 0 : previous->first;
  if (const auto expected = header_of(message, "Nats-Expected-Last-Subject-Sequence");
      expected && *expected != std::to_string(last)) {
    return api_error(10'071, fmt::format("wrong last sequence: {}", last));
  }
  if (!stream.has_room) {
    return api_error(10'077, "maximum bytes exceeded");
  }
  if (stream.key_value) {
    stream.entries.erase(last);
  }
  const std::int64_t seq = ++stream.last_seq;
  stream.entries[seq] = {{seq, stamp()}, message.subject, message.body};
  if (id) {
    stream.seq_by_id[*id] = seq;
  }
  return Json().set("seq", Json::integer(seq));
}

void MemoryNats::serve_pulls() {
  for (auto& [name, consumer] : consumers_) {
    if (!consumer.pull) {
      continue;
    }
    const auto& entries = streams_.at(consumer.stream).entries;
    for (auto entry = entries.lower_bound(consumer.next_seq); entry != entries.end(); ++entry) {
      const auto& [place, subject, body] = entry->second;
      consumer.next_seq = place.seq + 1;
      const std::string note =
          fmt::format("$JS.ACK.{}.{}.1.{}.{}.{}.{}", consumer.stream, name, place.seq, ++consumer.delivered,
                      place.time.time_since_epoch().count() * 1000, std::distance(entry, entries.end()) - 1);
      route(consumer.pull->reply, {subject, note, body});
    }
  }
}

bool MemoryNats::route(const std::string& to, const Incoming& message) {
  return std::ranges::count_if(clients_, [&](MemoryBus* client) { return client->receive(to, message); }) > 0;
}

MemoryBus::MemoryBus(MemoryNats& server, const Network& network, Clock clock)
    : server_(server), network_(network), clock_(std::move(clock)) {
  server_.clients_.push_back(this);
}

std::shared_ptr<Mailbox> MemoryBus::listen(const std::string& subject) {
  return listeners_.emplace(subject, std::make_shared<Mailbox>())->second;
}

void MemoryBus::publish(Outgoing message) {
  unsent_.push_back(std::move(message));
  update();
}

Call MemoryBus::call(const std::string& inbox, Outgoing request, Now now) {
  request.reply = fmt::format("{}.{}", inbox, ++calls_made_);
  const auto mailbox = calls_[request.reply] = std::make_shared<Mailbox>();
  publish(std::move(request));
  return {mailbox, connected_ ? now.steady + call_timeout : now.steady};
}

void MemoryBus::update() {
  const bool can_connect = server_.is_running() && network_ != Network::cut;
  connections_ += can_connect && !connected_ ? 1 : 0;
  connected_ = can_connect;
  if (!connected_) {
    unsent_.clear();
    unreceived_.clear();
  }
  if (network_ == Network::stalled) {
    return;
  }
  for (auto& [mailbox, message] : std::exchange(unreceived_, {})) {
    message.arrived = clock_();
    mailbox->put(std::move(message));
  }
  for (const Outgoing& message : std::exchange(unsent_, {})) {
    server_.take(message);
  }
}

bool MemoryBus::receive(const std::string& to, const Incoming& message) {
  const auto listener =
      std::ranges::find_if(listeners_, [&](const auto& entry) { return subject_matches(entry.first, to); });
  std::shared_ptr<Mailbox> mailbox = listener != listeners_.end() ? listener->second : nullptr;
  if (auto call = calls_.extract(to)) {
    mailbox = call.mapped();
  }
  if (!mailbox || !connected_) {
    return false;
  }
  // What a stall has kept back must not be overtaken.
  if (network_ == Network::stalled || !unreceived_.empty()) {
    unreceived_.emplace_back(mailbox, message);
  } else if (network_ == Network::works) {
    mailbox->put({message.subject, message.reply, message.body, message.status, clock_()});
  }
  return true;
}

}  // namespace ventgate::gateway
