
#include <fmt/format.h>

#include "ventgate/core/base/encoding.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/console/api/routes.hpp"
#include "ventgate/gateway/console/operation/queue_output.hpp"
#include "ventgate/gateway/console/operation/status.hpp"
#include "ventgate/gateway/platform/output/listing.hpp"
#include "ventgate/mapping/fields/field_names.hpp"
#include "ventgate/mapping/hl7/character_set.hpp"
#include "ventgate/mapping/hl7/parser.hpp"

namespace ventgate::gateway {
namespace {

// Converts from the character set that the message declares. If the result is not UTF-8, its odd bytes are escaped.
std::string message_as_utf8(const std::string& bytes) {
  const auto hl7 = mapping::parse_hl7(bytes);
  const char* declared = hl7 ? mapping::iconv_name(hl7->header().text(18)) : nullptr;
  const std::string text =
      (declared != nullptr ? convert_text(bytes, declared, "UTF-8") : std::nullopt).value_or(bytes);
  return is_utf8(text) ? text : printable(text, std::string::npos);
}

// A FHIR message gets an empty list, since its fields name themselves.
Json named_segments(const std::string& text) {
  const auto segment_json = [](const mapping::Hl7Segment& segment) {
    std::vector<Json> fields;
    for (int field = 1; field <= segment.field_count(); ++field) {
      if (!segment.raw(field).empty()) {
        fields.push_back(Json()
                             .set("address", fmt::format("{}-{}", segment.name(), field))
                             .set("name", mapping::field_name(segment.name(), field))
                             .set("value", segment.raw(field)));
      }
    }
    const std::string what = segment.name() == "OBX" ? " " + segment.text(3, 2) : "";
    return Json().set("title", std::string(segment.name()) + what).set("fields", Json::array(std::move(fields)));
  };
  return Json::array_of(mapping::parse_hl7(text).value_or(mapping::Hl7Message{}).segments, segment_json);
}

Json api_message_json(const QueuedMessage& message) {
  return message_json(message).set("number", Json::integer(message.seq));
}

QueuedMessage numbered_message(const ApiCall& call) {
  const std::int64_t number = whole_number(call.id, "number");
  Transaction transaction(call.store(), Transaction::Mode::read);
  const std::vector<QueuedMessage> found = search_messages(transaction, {.before_seq = number + 1}, 1);
  if (found.empty() || found.front().seq != number) {
    throw WebError(404, "there is no such message; a delivered one is kept for `keep_messages`");
  }
  return found.front();
}

WebReply change_queue(const ApiCall& call, const std::string& action, const Selection& selection) {
  Transaction transaction(call.store(), Transaction::Mode::write);
  int changed = 0;
  if (action == "retry") {
    changed = retry_messages(transaction, selection);
  } else if (action == "rebuild") {
    changed = rebuild_messages(transaction, selection, call.now.wall);
  } else if (action == "discard" && !selection.ids.empty()) {
    changed = discard_messages(transaction, selection, call.now.wall);
  } else if ((action == "pause" || action == "resume") && selection.ids.empty()) {
    set_paused(transaction, *selection.destination, action == "pause");
  } else {
    throw WebError(400, "action: " + quote(action) + " is not one that can be taken here");
  }
  transaction.commit();
  return json_reply(Json().set("changed", Json::integer(changed)));
}

}  // namespace

WebReply api::destinations(const ApiCall& call) {
  Transaction transaction(call.store(), Transaction::Mode::read);
  return json_reply(Json().set("destinations", Json::array_of(read_destinations(transaction), destination_json)));
}

WebReply api::change_destination(const ApiCall& call) {
  const std::string action = call.required_field("action");
  return call.audited(AuditEvent::Kind::operated, action + " destination " + call.id, {},
                      [&] { return change_queue(call, action, {.destination = call.id}); });
}

WebReply api::messages(const ApiCall& call) {
  constexpr int page = 50;
  MessageSearch search{
      call.parameter("destination"),
      call.parameter("bed"),
      std::nullopt,
      call.parameter("id"),
      {call.time_parameter("from").value_or(Instant::min()), call.time_parameter("until").value_or(Instant::max())}};
  if (const auto state = call.parameter("state")) {
    search.state = parse_spelling<StateFilter>(*state);
    if (!search.state || search.state == StateFilter::all) {
      std::vector<std::string_view> words = state_filter_words();
      std::erase(words, spelling_of(StateFilter::all));
      throw WebError(400, "unknown state " + quote(*state) + suggest(*state, words));
    }
  }
  if (const auto before = call.parameter("before")) {
    search.before_seq = whole_number(*before, "before");
  }
  Transaction transaction(call.store(), Transaction::Mode::read);
  std::vector<QueuedMessage> found = search_messages(transaction, search, page + 1);
  transaction.commit();
  const bool more = found.size() > page;
  found.resize(more ? page : found.size());
  // The list names no patient, but a receiver's reason may.
  call.audit_views("the list of messages", {mapping::PatientId{}});
  return json_reply(Json().set("messages", Json::array_of(found, api_message_json)).set("more", Json::boolean(more)));
}

WebReply api::message(const ApiCall& call) {
  const QueuedMessage found = numbered_message(call);
  call.audit_views("message " + found.id, {found.patient});
  Transaction transaction(call.store(), Transaction::Mode::read);
  const std::string content = message_as_utf8(load_message(transaction, found.seq).body);
  return json_reply(api_message_json(found)
                        .set("patient", patient_id_json(found.patient))
                        .set("content", content)
                        .set("segments", named_segments(content))
                        .set("reply", text_or_null(message_as_utf8(found.reply))));
}

WebReply api::change_message(const ApiCall& call) {
  const QueuedMessage found = numbered_message(call);
  const std::string action = call.required_field("action");
  return call.audited(AuditEvent::Kind::operated, action + " message " + found.id, found.patient, [&] {
    return change_queue(call, action, {.ids = {found.id}, .destination = found.destination});
  });
}

}  // namespace ventgate::gateway
