#include "ventgate/mapping/profile/build.hpp"

#include <fmt/format.h>

#include "ventgate/core/base/encoding.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/alerts/pcd04.hpp"
#include "ventgate/mapping/chart/chart.hpp"
#include "ventgate/mapping/fhir/device_tree.hpp"
#include "ventgate/mapping/fhir/observations.hpp"
#include "ventgate/mapping/fhir/withdrawal.hpp"
#include "ventgate/mapping/hl7/writing/composer.hpp"
#include "ventgate/mapping/hl7/writing/oru.hpp"
#include "ventgate/mapping/waveforms/blocks.hpp"

namespace ventgate::mapping {
namespace {

std::vector<std::string> missing_values(const Heading& heading) {
  const Context& context = heading.context;
  std::vector<std::string> reasons = check_patient(heading.profile, context.site, context.patient.identifier);
  if (context.bed.device_eui64.empty()) {
    reasons.emplace_back("the device has no EUI-64");
  }
  for (const std::string& name : heading.profile.required) {
    if (placeholder_value(name, heading).empty()) {
      reasons.push_back(
          fmt::format("the profile {} requires {}, which is not known", quote(heading.profile.name), name));
    }
  }
  return reasons;
}

}  // namespace

std::vector<std::string> check_patient(const Profile& profile, const Site& site, const PatientId& patient) {
  std::vector<std::string> reasons;
  if (trim(patient.id).empty()) {
    reasons.emplace_back("the patient has no id");
  }
  if (!is_utf8(patient.id) || !is_utf8(patient.authority)) {
    reasons.emplace_back("the patient's id or its authority is not valid UTF-8");
  }
  if (trim(patient.authority).empty()) {
    reasons.emplace_back("the patient's id has no assigning authority");
  } else if (profile.format == Format::fhir && !site.identifier_systems.contains(patient.authority)) {
    reasons.push_back(fmt::format("the assigning authority {} has no FHIR system; add it to identifier_systems",
                                  quote(patient.authority)));
  }
  // Where the site fills PID-3 itself, only the whole message can tell.
  const SiteFields& fields = profile.hl7.fields;
  if (reasons.empty() && profile.format == Format::hl7v2 && !fields.contains({"PID", 3}) &&
      !fields.contains({"PID", 3, 1})) {
    Hl7Writer pid;
    pid.segment("PID").components(3, {patient.id, "", "", fields.contains({"PID", 3, 4}) ? "" : patient.authority});
    return unfit_fields(std::move(pid).finish(), profile);
  }
  return reasons;
}

std::vector<std::string> check_context(const Profile& profile, const Context& context) {
  const Heading heading{profile, context, "", {context.now, context.now}};
  std::vector<std::string> reasons = missing_values(heading);
  if (reasons.empty() && profile.format == Format::hl7v2) {
    Hl7Writer out;
    write_header(out, heading, "R01");
    for (const char* segment : {"ORC", "OBR", "NTE", "OBX"}) {
      write_site_fields(out.segment(segment), heading, segment, profile.hl7.fields);
    }
    return unfit_fields(std::move(out).finish(), profile);
  }
  return reasons;
}

std::optional<std::string> name_left_out(const Profile& profile, const Patient& patient) {
  const bool omits = profile.format == Format::hl7v2 && !profile.hl7.hold_unfit_name;
  const std::string why = omits ? why_name_is_unfit(profile.hl7, patient) : "";
  return why.empty() ? std::nullopt : std::optional{"the patient's name is left out of the messages: " + why};
}

std::optional<Message> build_message(const Profile& profile, const Context& context, const Window& window) {
  std::optional<Message> message = build_without_device_resources(profile, context, window);
  if (message) {
    message->device_resources = build_device_resources(profile, context.bed);
  }
  return message;
}

std::string build_device_resources(const Profile& profile, const Bed& bed) {
  return profile.format == Format::fhir && profile.fhir.device_tree ? write_device_tree(profile, bed) : "";
}

std::optional<Message> build_without_device_resources(const Profile& profile, const Context& context,
                                                      const Window& window) {
  const std::vector<std::string> reasons = missing_values({profile, context, "", window.period});
  if (!reasons.empty()) {
    throw Error(ErrorKind::input,
                fmt::format("bed {} cannot be charted: {}", quote(context.bed.id), fmt::join(reasons, "; ")));
  }
  if (profile.waveforms) {
    return build_waveforms(profile, context, window);
  }
  const Chart chart = make_chart(profile, context, window);
  if (chart.entries.empty()) {
    return std::nullopt;
  }
  Message message{.id = message_id(chart)};
  message.body = profile.format == Format::hl7v2 ? write_oru(chart, message.id) : write_observations(chart);
  return message;
}

Message withdraw_message(const Message& sent, Format format, Instant now) {
  const std::string id = withdrawal_id(sent.id);
  auto body = format == Format::hl7v2 ? withdraw_alert(sent.body, id, now) : withdraw_observations(sent.body);
  if (!body && format == Format::hl7v2) {
    body = withdraw_oru(sent.body, id, now);
  }
  if (!body) {
    throw Error(ErrorKind::input, fmt::format("message {} holds no value that could be withdrawn", quote(sent.id)));
  }
  return {id, std::move(*body), sent.device_resources};
}

}  // namespace ventgate::mapping
