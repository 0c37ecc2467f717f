#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/console/api/routes.hpp"
#include "ventgate/gateway/console/operation/status.hpp"
#include "ventgate/gateway/platform/output/listing.hpp"
#include "ventgate/gateway/records/console/associations.hpp"
#include "ventgate/gateway/records/messages/queue.hpp"
#include "ventgate/gateway/records/patients/choose_patient.hpp"
#include "ventgate/gateway/records/patients/corrections.hpp"
#include "ventgate/gateway/records/patients/patient_events.hpp"
#include "ventgate/mapping/profile/build.hpp"

namespace ventgate::gateway {
namespace {

Json association_json(const ManualAssociation& association) {
  return Json()
      .set("id", Json::integer(association.id))
      .set("bed", association.bed)
      .set("patient", patient_id_json(association.patient.identifier))
      .set("from", time_or_null(association.from))
      .set("until", time_or_null(association.until))
      .set("user", association.user)
      .set("made", time_or_null(association.made));
}

void record_manual_events(const ApiCall& call, std::span<const mapping::PatientEvent> events) {
  if (!call.context.share) {
    record_events(call.config, call.store(), events, call.now.wall);
    return;
  }
  try {
    call.context.share(events);
  } catch (const Error& error) {
    throw WebError(503, error.what());
  }
}

std::vector<ManualAssociation> listed_associations(const ApiCall& call) {
  ConsoleContext& context = call.context;
  if (context.share) {
    const std::scoped_lock lock(context.editing);
    context.events_listed = import_associations(call.store(), *context.own, call.config, context.events_listed);
  }
  Transaction transaction(*context.own, Transaction::Mode::read);
  return manual_associations(transaction, std::nullopt);
}

ManualAssociation named_association(const ApiCall& call) {
  Transaction transaction(*call.context.own, Transaction::Mode::read);
  const auto found = manual_associations(transaction, whole_number(call.id, "association"));
  if (found.empty()) {
    throw WebError(404, "there is no such association");
  }
  return found.front();
}

mapping::Patient patient_to_associate(const ApiCall& call) {
  mapping::Patient patient{{call.required_field("patient_id"), call.required_field("authority")}};
  for (const DestinationConfig& destination : call.config.destinations) {
    if (const auto reasons = mapping::check_patient(destination.profile, call.config.site, patient.identifier);
        !reasons.empty()) {
      throw WebError(400, fmt::format("destination {}: {}", destination.id, reasons.front()));
    }
  }
  if (const auto sex = call.field("sex")) {
    if (sex != "female" && sex != "male") {
      throw WebError(400, "sex: expected female or male");
    }
    patient.sex = sex == "male" ? Sex::male : Sex::female;
  }
  if (const Json& height = call.body["height_cm"]) {
    patient.height_cm = parse_number(height.literal());
    if (!patient.height_cm || *patient.height_cm < shortest_adult_cm || *patient.height_cm > tallest_adult_cm) {
      throw WebError(400,
                     fmt::format("height_cm: expected a number from {} to {}", shortest_adult_cm, tallest_adult_cm));
    }
  }
  return patient;
}

void check_association_period(const ManualAssociation& association) {
  if (association.until && *association.until <= association.from) {
    throw WebError(400, "until: must be after the association's start");
  }
}

// Groups the disputed messages by bed and patient, since that is what a person decides on.
std::vector<Json> pending_corrections(Transaction& transaction, std::set<mapping::PatientId>& seen) {
  std::map<std::pair<std::string, mapping::PatientId>, std::vector<QueuedMessage>> groups;
  for (const QueuedMessage& dispute : disputed_messages(transaction, std::nullopt)) {
    groups[{dispute.bed, dispute.patient}].push_back(dispute);
  }
  std::vector<Json> corrections;
  for (const auto& [key, disputes] : groups) {
    Period span = disputes.front().period;
    std::set<mapping::PatientId> rightful;
    for (const QueuedMessage& dispute : disputes) {
      span = {std::min(span.start, dispute.period.start), std::max(span.end, dispute.period.end)};
      for (const Attribution& part : attribute(transaction, dispute.stream, dispute.period)) {
        if (part.placement.patient && part.placement.patient->identifier != key.second) {
          rightful.insert(part.placement.patient->identifier);
        }
      }
    }
    seen.insert(key.second);
    seen.insert(rightful.begin(), rightful.end());
    corrections.push_back(Json()
                              .set("bed", key.first)
                              .set("from", time_or_null(span.start))
                              .set("until", time_or_null(span.end))
                              .set("messages", Json::integer(std::ssize(disputes)))
                              .set("charted_for", patient_id_json(key.second))
                              .set("belongs_to", Json::array_of(rightful, patient_id_json)));
  }
  return corrections;
}

}  // namespace

WebReply api::patients(const ApiCall& call) {
  std::vector<Json> held;
  for (const BedStatus& bed : read_status(call.context.store, call.now.wall).beds) {
    for (const HeldData& data : bed.held) {
      held.push_back(held_json(data).set("bed", bed.id));
    }
  }
  std::set<mapping::PatientId> seen;
  Transaction transaction(call.store(), Transaction::Mode::read);
  std::vector<Json> corrections = pending_corrections(transaction, seen);
  transaction.commit();
  const std::vector<ManualAssociation> associations = listed_associations(call);
  for (const ManualAssociation& association : associations) {
    seen.insert(association.patient.identifier);
  }
  call.audit_views("corrections and associations", seen);
  return json_reply(
      Json()
          .set("held", Json::array(std::move(held)))
          .set("corrections", Json::array(std::move(corrections)))
          .set("associations", Json::array_of(associations, association_json))
          .set("beds", Json::array_of(call.config.beds, [](const BedConfig& bed) { return Json::string(bed.id); }))
          .set("authorities", Json::array_of(call.config.site.identifier_systems,
                                             [](const auto& entry) { return Json::string(entry.first); })));
}

WebReply api::associate(const ApiCall& call) {
  const BedConfig& bed = call.bed(call.required_field("bed"));
  const Instant from = required(call.time_field("from"), "from");
  ManualAssociation association{0, bed.id, bed.placement.device_eui64, patient_to_associate(call), from};
  association.until = call.time_field("until");
  association.user = call.caller.name;
  association.made = call.now.wall;
  check_association_period(association);
  if (Transaction transaction(call.store(), Transaction::Mode::read);
      feed_scope(transaction).heard_until < association.until.value_or(Instant::max())) {
    throw WebError(409, "no association counts after `adt` was switched off; name the patient in the configuration");
  }
  const std::scoped_lock lock(call.context.editing);
  const mapping::PatientId& patient = association.patient.identifier;
  const std::string what = fmt::format("associate with bed {} from {}{}", bed.id, format_iso(from),
                                       association.until ? " until " + format_iso(*association.until) : "");
  return call.audited(AuditEvent::Kind::patient_changed, what, patient, [&] {
    // It is listed before it takes effect, since no one could cancel an association that is not listed.
    Transaction listing(*call.context.own, Transaction::Mode::write);
    association.id = add_association(listing, association);
    listing.commit();
    record_manual_events(call, association.events(mapping::PatientEvent::Action::report, call.now.wall));
    return json_reply(association_json(association));
  });
}

WebReply api::end_association(const ApiCall& call) {
  const std::scoped_lock lock(call.context.editing);
  ManualAssociation association = named_association(call);
  if (association.until) {
    throw WebError(409, "this association already has an end; cancel it and make another");
  }
  association.until = call.time_field("until").value_or(call.now.wall);
  check_association_period(association);
  const std::string what =
      fmt::format("end the association with bed {} at {}", association.bed, format_iso(*association.until));
  return call.audited(AuditEvent::Kind::patient_changed, what, association.patient.identifier, [&] {
    const auto events = association.events(mapping::PatientEvent::Action::report, call.now.wall);
    record_manual_events(call, std::span(events).last(1));
    Transaction listing(*call.context.own, Transaction::Mode::write);
    set_association_end(listing, association.id, *association.until);
    listing.commit();
    return json_reply(association_json(association));
  });
}

WebReply api::cancel_association(const ApiCall& call) {
  const std::scoped_lock lock(call.context.editing);
  const ManualAssociation association = named_association(call);
  const std::string what =
      fmt::format("cancel the association with bed {} from {}", association.bed, format_iso(association.from));
  return call.audited(AuditEvent::Kind::patient_changed, what, association.patient.identifier, [&] {
    record_manual_events(call, association.events(mapping::PatientEvent::Action::cancel, call.now.wall));
    Transaction listing(*call.context.own, Transaction::Mode::write);
    remove_association(listing, association.id);
    listing.commit();
    return json_reply(Json::object());
  });
}

WebReply api::approve(const ApiCall& call) {
  const std::string bed = call.required_field("bed");
  const std::int64_t expected = whole_number(call.body["messages"].literal(), "messages");
  return call.audited(AuditEvent::Kind::patient_changed, "approve the corrections of bed " + bed, {}, [&] {
    Transaction transaction(call.store(), Transaction::Mode::write);
    // A person approves what they have seen, and not what has come since.
    if (const auto pending = std::ssize(disputed_messages(transaction, bed)); pending != expected) {
      throw WebError(409, fmt::format("this bed now has {} in dispute; look again", counted(pending, "message")));
    }
    const int changed = approve_corrections(transaction, bed, call.now.wall);
    transaction.commit();
    return json_reply(Json().set("changed", Json::integer(changed)));
  });
}

}  // namespace ventgate::gateway
