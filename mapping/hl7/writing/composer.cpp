#include "ventgate/mapping/hl7/writing/composer.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "ventgate/core/base/encoding.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/fields/field_names.hpp"
#include "ventgate/mapping/hl7/character_set.hpp"
#include "ventgate/mapping/hl7/parser.hpp"

namespace ventgate::mapping {
namespace {

bool sends_utf8(const Hl7Options& options) { return options.character_set == "UNICODE UTF-8"; }

void write_msh(Hl7Writer& out, const Heading& heading, std::string_view event) {
  const Context& context = heading.context;
  const Hl7Options& options = heading.profile.hl7;
  out.segment("MSH");
  if (options.version == Hl7Version::v2_6) {
    out.components(3, {context.site.name, context.site.eui64, "EUI-64"});
  } else {
    out.text(3, context.site.name);
  }
  out.text(4, context.site.facility).text(5, context.receiver.application).text(6, context.receiver.facility);
  write_time(out, 7, heading, std::chrono::floor<std::chrono::seconds>(context.now));
  // The message structure came with 2.3.1, and the name UNICODE UTF-8 with 2.5.
  out.components(9, {"ORU", event, options.version == Hl7Version::v2_3 ? "" : "ORU_" + std::string(event)})
      .raw(10, heading.id)
      .raw(11, heading.test_data ? "D" : "P")
      .raw(12, name_of(options.version))
      .raw(15, "AL")
      .raw(16, "NE")
      .raw(18, sends_utf8(options) && options.version < Hl7Version::v2_5 ? "UNICODE" : options.character_set);
  std::string_view separator;
  for (const std::string& component : options.message_profile) {
    append_hl7_text(out.at(21).append(std::exchange(separator, "^")), component);
  }
  write_site_fields(out, heading, "MSH", options.fields);
}

void write_patient(Hl7Writer& out, const Heading& heading) {
  const Hl7Options& options = heading.profile.hl7;
  const Patient& patient = heading.context.patient;
  const auto identifier = [&](int field, std::string_view id, std::string_view type) {
    if (!id.empty()) {
      out.components(field, {id, "", "", patient.identifier.authority, type});
    }
  };
  const bool named = !patient.family_name.empty() || !patient.given_name.empty();
  out.segment("PID");
  identifier(3, patient.identifier.id, options.patient_id_type);
  out.components(5, {patient.family_name, patient.given_name, "", "", "", "", named ? "L" : "U"})
      .raw(7, placeholder_value("patient.birth_date", heading))
      .raw(8, placeholder_value("patient.sex", heading));
  identifier(18, patient.account, "AN");
  write_site_fields(out, heading, "PID", options.fields);

  const Location& location = heading.context.bed.location;
  out.segment("PV1")
      .text(2, options.patient_class)
      .components(3, {location.unit, location.room, location.bed, heading.context.site.facility});
  identifier(19, patient.visit, "VN");
  write_site_fields(out, heading, "PV1", options.fields);
}

void note_long_fields(const Hl7Segment& segment, const Profile& profile, std::vector<std::string>& reasons) {
  for (const auto& [address, longest] : profile.hl7.longest) {
    if (address.segment != segment.name()) {
      continue;
    }
    for (const Hl7Value& value : segment.repeats(address.field)) {
      const std::size_t length =
          count_characters(address.component > 0 ? value.text(address.component) : unescape_hl7(value.raw()));
      if (std::cmp_greater(length, longest)) {
        reasons.push_back(fmt::format(
            "{} ({}) has {} characters and the profile {} allows {}; if the receiver takes more, raise it in the "
            "hl7.longest of a profile of your own",
            to_text(address), field_name(address.segment, address.field), length, quote(profile.name), longest));
      }
    }
  }
}

}  // namespace

void write_header(Hl7Writer& out, const Heading& heading, std::string_view event) {
  const Hl7Options& options = heading.profile.hl7;
  const Context& context = heading.context;
  if (!options.hold_unfit_name && !why_name_is_unfit(options, context.patient).empty()) {
    Patient unnamed = context.patient;
    unnamed.family_name.clear();
    unnamed.given_name.clear();
    const Context without{context.site, context.bed, unnamed, context.receiver, context.now};
    write_header(out, {heading.profile, without, heading.id, heading.period, heading.test_data}, event);
    return;
  }
  write_msh(out, heading, event);
  write_patient(out, heading);
}

void write_site_fields(Hl7Writer& out, const Heading& heading, std::string_view segment, const SiteFields& fields) {
  for (const auto& [address, text] : fields) {
    if (address.segment == segment) {
      out.overwrite(address.field, address.component, fill_placeholders(text, heading));
    }
  }
}

void write_time(Hl7Writer& out, int field, const Heading& heading, Instant time) {
  append_hl7_time(out.at(field), time, heading.offset_at(time));
}

Hl7Writer& write_code(Hl7Writer& out, int field, const Coding& code, const Coding& second) {
  return out.components(field, {code.code, code.name, code.system, second.code, second.name, second.system});
}

std::string_view coded_type(Hl7Version version) { return version == Hl7Version::v2_6 ? "CWE" : "CE"; }

std::string finish_message(Hl7Writer&& out, const Heading& heading) {
  std::string message = std::move(out).finish();
  if (const auto reasons = unfit_fields(message, heading.profile); !reasons.empty()) {
    throw Error(ErrorKind::input,
                fmt::format("bed {} cannot be charted: {}", quote(heading.context.bed.id), fmt::join(reasons, "; ")));
  }
  const Hl7Options& options = heading.profile.hl7;
  return sends_utf8(options) ? message : convert_text(message, "UTF-8", iconv_name(options.character_set)).value();
}

std::vector<std::string> unfit_fields(std::string_view message, const Profile& profile) {
  const Hl7Options& options = profile.hl7;
  const bool held = can_hold(options, message);
  std::vector<std::string> reasons;
  for (const std::string_view line : split(message, '\r')) {
    const auto limit = options.longest.lower_bound({std::string(line.substr(0, 3))});
    if (held && (limit == options.longest.end() || !line.starts_with(limit->first.segment))) {
      continue;
    }
    const Hl7Segment segment(line, {});
    note_long_fields(segment, profile, reasons);
    for (int field = 1; !held && field <= segment.field_count(); ++field) {
      if (!can_hold(options, segment.raw(field))) {
        reasons.push_back(fmt::format("{}-{} ({}) has a character that {} cannot hold; see hl7.character_set",
                                      segment.name(), field, field_name(segment.name(), field), options.character_set));
      }
    }
  }
  reasons.erase(std::unique(reasons.begin(), reasons.end()), reasons.end());
  return reasons;
}

std::string why_name_is_unfit(const Hl7Options& options, const Patient& patient) {
  if (!can_hold(options, patient.family_name) || !can_hold(options, patient.given_name)) {
    return fmt::format("it has a character that {} cannot hold; see hl7.character_set", options.character_set);
  }
  for (const int component : {1, 2}) {
    const auto limit = options.longest.find({"PID", 5, component});
    if (limit != options.longest.end() &&
        std::cmp_greater(count_characters(component == 1 ? patient.family_name : patient.given_name), limit->second)) {
      return fmt::format("it is longer than the {} characters of {} in hl7.longest", limit->second,
                         to_text(limit->first));
    }
  }
  return {};
}

bool can_hold(const Hl7Options& options, std::string_view utf8) {
  if (sends_utf8(options)) {
    return is_utf8(utf8);
  }
  // Only the way back shows that iconv has dropped a character, as it does with Unicode's tags.
  const char* set = iconv_name(options.character_set);
  const auto converted = convert_text(utf8, "UTF-8", set);
  return converted && convert_text(*converted, set, "UTF-8") == utf8;
}

std::size_t count_characters(std::string_view utf8) {
  return std::ranges::count_if(utf8, [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace ventgate::mapping
