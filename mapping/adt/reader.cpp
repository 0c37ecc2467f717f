#include "ventgate/mapping/adt/reader.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "ventgate/core/base/encoding.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/adt/fields.hpp"
#include "ventgate/mapping/hl7/character_set.hpp"

namespace ventgate::mapping {
namespace {

using Kind = PatientEvent::Kind;
using Action = PatientEvent::Action;

struct Trigger {
  std::string_view code;
  Kind kind;
  Action action = Action::report;
};

constexpr auto triggers = std::to_array<Trigger>({
    {"A01", Kind::admission},
    {"A02", Kind::transfer},
    {"A03", Kind::discharge},
    {"A04", Kind::registration},
    {"A06", Kind::transfer},
    {"A07", Kind::transfer},
    {"A08", Kind::update},
    {"A09", Kind::departure},
    {"A10", Kind::arrival},
    {"A11", Kind::admission, Action::cancel},
    {"A12", Kind::transfer, Action::cancel},
    {"A13", Kind::discharge, Action::cancel},
    {"A17", Kind::transfer},
    {"A18", Kind::merge},
    {"A21", Kind::leave},
    {"A22", Kind::return_from_leave},
    {"A28", Kind::update},
    {"A31", Kind::update},
    {"A32", Kind::arrival, Action::cancel},
    {"A33", Kind::departure, Action::cancel},
    {"A34", Kind::merge},
    {"A36", Kind::merge},
    {"A40", Kind::merge},
    {"A44", Kind::account_move},
    {"A47", Kind::identifier_change},
    {"A52", Kind::leave, Action::cancel},
    {"A53", Kind::return_from_leave, Action::cancel},
    {"Z99", Kind::update},
});

// The rest of HL7 table 0003's ADT events plan a movement, or concern doctors, accounts and the like.
bool needs_no_action(std::string_view code) {
  return code.size() == 3 && is_digit(code[2]) &&
         ((code >= "A01" && code <= "A55") || (code >= "A60" && code <= "A62"));
}

// These delete, merge or move records by fields whose meaning differs from sender to sender.
bool may_change_a_patient(std::string_view code) {
  constexpr auto codes = std::to_array<std::string_view>({"A23", "A29", "A30", "A39", "A43", "A45", "A46", "A48"});
  return std::ranges::find(codes, code) != codes.end();
}

std::optional<Moment> when_it_happened(const Feed& feed, const Trigger& trigger, Segments group) {
  const auto occurred = read_moment(feed, segment_named(feed.message.segments, "EVN"), 6);
  const Hl7Segment& pv1 = segment_named(group, "PV1");
  if (trigger.code == "A03") {
    // If the two differ, the patient is not charted past either.
    const auto discharged = read_moment(feed, pv1, 45);
    const bool exact_and_earlier = discharged && occurred && discharged->latest < occurred->earliest;
    return !occurred || exact_and_earlier ? discharged : occurred;
  }
  // PV1-44 is when the visit began, which for any later event says nothing about this bed.
  return !occurred && (trigger.code == "A01" || trigger.code == "A04") ? read_moment(feed, pv1, 44) : occurred;
}

PatientEvent read_adt_event(const Feed& feed, const Trigger& trigger, Segments group) {
  PatientEvent event = read_patient_group(feed, group);
  event.kind = trigger.kind;
  event.action = trigger.action;
  set_times(event, feed, read_moment(feed, segment_named(feed.message.segments, "EVN"), 2),
            when_it_happened(feed, trigger, group));
  if (event.kind == Kind::merge || event.kind == Kind::identifier_change || event.kind == Kind::account_move) {
    const Hl7Segment& mrg = segment_named(group, "MRG");
    if (mrg.name().empty()) {
      refuse(100, "MRG", 0, fmt::format("{} needs an MRG after each PID", trigger.code));
    }
    read_prior_patient(event, feed, mrg);
  }
  const bool places = event.kind == Kind::admission || event.kind == Kind::registration || event.kind == Kind::transfer;
  if (places && event.action == Action::report && !event.bed) {
    if (segment_named(group, "PV1").name().empty()) {
      refuse(100, "PV1", 0, fmt::format("{} needs a PV1 after each PID", trigger.code));
    }
    if (trigger.code == "A02" || trigger.code == "A17") {
      refuse(101, "PV1", 3, "a transfer needs the new location in PV1-3");
    }
    event.kind = Kind::update;
  }
  // The bed of a pre-admitted patient is only reserved.
  if (places && event.action == Action::report && segment_named(group, "PV1").text(2) == "P") {
    event.kind = Kind::update;
  }
  return event;
}

std::vector<PatientEvent> read_adt(const Feed& feed) {
  constexpr std::size_t most_merges = 100;
  // Version 2.1 had the event only in EVN-1.
  const std::string named = feed.message.header().text(9, 2);
  const std::string code = named.empty() ? segment_named(feed.message.segments, "EVN").text(1) : named;
  const auto* trigger = std::ranges::find(triggers, code, &Trigger::code);
  if (trigger == triggers.end()) {
    if (!needs_no_action(code)) {
      refuse(201, "MSH", 9, fmt::format("the event {} is not known", quote(code, 8)));
    }
    if (may_change_a_patient(code)) {
      feed.warnings.push_back(fmt::format(
          "{} has no effect here; if it concerns a ventilated patient, send an A11, A40, A44 or A47", code));
    }
    return {};
  }
  const std::vector<Segments> groups = groups_from(feed.message.segments, "PID");
  const std::size_t fewest = code == "A17" ? 2 : 1;
  const std::size_t most = trigger->kind == Kind::merge || trigger->kind == Kind::account_move ? most_merges : fewest;
  if (groups.size() < fewest || groups.size() > most) {
    refuse(100, "PID", 0, fmt::format("{} cannot have {} PID segments", code, groups.size()));
  }
  auto events = to_vector<PatientEvent>(groups, [&](Segments group) { return read_adt_event(feed, *trigger, group); });
  if (code == "A17" && events[0].patient.identifier == events[1].patient.identifier) {
    refuse(205, "PID", 3, "a swap needs two patients");
  }
  return events;
}

void check_header(const Hl7Message& message, const FeedSettings& settings) {
  const Hl7Segment& header = message.header();
  if (groups_from(message.segments, "MSH").size() > 1) {
    refuse(100, "MSH", 0, "the frame holds more than one message");
  }
  if (header.raw(10).empty()) {
    refuse(101, "MSH", 10, "the message has no control id");
  }
  if (header.text(11) != settings.processing_id) {
    refuse(202, "MSH", 11,
           fmt::format("the processing id is {}, and adt.processing_id admits only {}", quote(header.text(11), 8),
                       settings.processing_id));
  }
  if (!header.text(12).starts_with("2.")) {
    refuse(203, "MSH", 12, "only versions 2.x are read");
  }
}

Hl7Message parsed(std::string_view bytes) {
  auto message = parse_hl7(bytes);
  if (!message) {
    refuse(100, "MSH", 0, "this is not an HL7 v2 message: it does not start with MSH and its delimiters");
  }
  return std::move(*message);
}

std::vector<PatientEvent> read_events(std::string_view bytes, const FeedSettings& settings, const Site& site,
                                      std::vector<std::string>& warnings) {
  // Every set includes ASCII, and senders that declare it often send more.
  const std::string declared{trim(parsed(bytes).header().text(18))};
  const std::string& name = declared.empty() || declared == "ASCII" ? settings.character_set : declared;
  const char* character_set = iconv_name(name);
  if (character_set == nullptr) {
    refuse(103, "MSH", 18, fmt::format("the character set {} is not known", quote(name, 20)));
  }
  const auto text = convert_text(bytes, character_set, "UTF-8");
  if (!text || !is_utf8(*text)) {
    refuse(102, "MSH", 18,
           fmt::format("the message is not valid {}; name its character set in MSH-18 or adt.character_set", name));
  }
  const Hl7Message message = parsed(*text);
  check_header(message, settings);
  const Feed feed{settings, site, message, character_set, warnings};
  const std::string type = message.header().text(9);
  if (type == "ADT") {
    return read_adt(feed);
  }
  if (type != "ORU" || !is_association_report(feed)) {
    refuse(200, "MSH", 9, "only ADT messages and PCIM associations are read");
  }
  return read_associations(feed);
}

}  // namespace

void refuse(int code, std::string_view segment, int field, std::string text) {
  throw AckError{code, std::string{segment}, field, std::move(text)};
}

const Hl7Segment& segment_named(Segments segments, std::string_view name) {
  static const Hl7Segment absent("", {});
  const auto found = std::ranges::find(segments, name, &Hl7Segment::name);
  return found == segments.end() ? absent : *found;
}

std::vector<Segments> groups_from(Segments segments, std::string_view name) {
  std::vector<Segments> groups;
  for (auto first = std::ranges::find(segments, name, &Hl7Segment::name); first != segments.end();) {
    const auto next = std::ranges::find(first + 1, segments.end(), name, &Hl7Segment::name);
    groups.emplace_back(first, next);
    first = next;
  }
  return groups;
}

FeedReading read_feed_message(std::string_view bytes, const FeedSettings& settings, const Site& site) {
  FeedReading reading;
  try {
    reading.events = read_events(bytes, settings, site, reading.warnings);
  } catch (const AckError& error) {
    reading = {.error = error};
  }
  return reading;
}

}  // namespace ventgate::mapping
