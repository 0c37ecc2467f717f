#include "ventgate/gateway/ehr/adt/conversation.hpp"

#include <utility>

#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/base/digest.hpp"

namespace ventgate::gateway {
namespace {

constexpr int internal_error = 207;

mapping::MllpReader reader_for(const AdtSettings& settings) {
  return mapping::MllpReader(static_cast<std::size_t>(settings.max_message_kb) << 10U);
}

}  // namespace

AdtConversation::AdtConversation(const AdtSettings& settings, const mapping::Site& site, EventRecorder record,
                                 Clock clock, const std::string& peer)
    : settings_(settings),
      site_(site),
      record_(std::move(record)),
      clock_(std::move(clock)),
      subject_("adt from " + peer),
      reader_(reader_for(settings)) {}

AdtConversation::Response AdtConversation::receive(std::string_view bytes) {
  std::vector<mapping::MllpEvent> events = reader_.feed(bytes);
  // A message with no start byte has ended, and the peer waits for an answer.
  if (reader_.partial().ends_with("\x1C\r")) {
    events.push_back({mapping::MllpEvent::Kind::stray, std::string{reader_.partial()}});
    reader_ = reader_for(settings_);
  }
  Response response;
  for (const mapping::MllpEvent& event : events) {
    response.replies += answer(event);
    response.heard_message = response.heard_message || event.kind == mapping::MllpEvent::Kind::frame;
  }
  return response;
}

std::string AdtConversation::answer(const mapping::MllpEvent& event) {
  using Verdict = mapping::Ack::Verdict;
  const Instant now = clock_().wall;
  mapping::AckReply reply{.control_id = mapping::Digest().add(subject_).add(now).add(++replies_).code(), .now = now};
  const auto message = mapping::parse_hl7(event.bytes);
  if (event.kind == mapping::MllpEvent::Kind::frame) {
    reply.error = take(event.bytes);
  } else if (event.kind == mapping::MllpEvent::Kind::oversized) {
    reply.error = {.code = 102,
                   .text = fmt::format("the message is larger than adt.max_message_kb ({})", settings_.max_message_kb)};
  } else if (message) {
    reply.error = {.code = 100, .text = "the message is not in a whole MLLP frame (0x0B, the message, 0x1C 0x0D)"};
  } else {
    // The peer would take an ACK of padding for the ACK of its next message.
    warning_.report("bytes outside any MLLP frame are passed over");
    return {};
  }
  if (reply.error) {
    const int code = reply.error->code;
    reply.verdict = code == internal_error || (code >= 200 && code <= 203) ? Verdict::refused : Verdict::faulty;
    if (code != internal_error) {
      log(LogLevel::warning, subject_,
          fmt::format("message {} is rejected: {}", quote(message ? message->header().text(10) : "", 40),
                      reply.error->text));
    }
  }
  const bool wanted = !message || mapping::wants_ack(*message, reply.verdict);
  return wanted ? mapping::frame_mllp(mapping::build_ack(event.bytes, reply)) : std::string{};
}

std::optional<mapping::AckError> AdtConversation::take(const std::string& message) {
  const mapping::FeedReading reading = mapping::read_feed_message(message, settings_.feed, site_);
  if (!reading.warnings.empty()) {
    warning_.report(fmt::format("{}", fmt::join(reading.warnings, "; ")));
  }
  if (reading.events.empty()) {
    return reading.error;
  }
  try {
    record_(reading.events);
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::storage) {
      store_trouble_.report(fmt::format("{}; messages are refused until they can be stored", error.what()));
    } else {
      other_trouble_.report(fmt::format("{}; messages are refused while this lasts", error.what()));
    }
    return mapping::AckError{.code = internal_error, .text = "the message could not be stored; send it again later"};
  }
  store_trouble_.clear("messages are stored again");
  other_trouble_.clear("messages are accepted again");
  return std::nullopt;
}

}  // namespace ventgate::gateway
