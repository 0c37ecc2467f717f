#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/fields/field_names.hpp"
#include "ventgate/mapping/fields/placeholders.hpp"
#include "ventgate/mapping/hl7/character_set.hpp"
#include "ventgate/mapping/hl7/encoding.hpp"
#include "ventgate/mapping/hl7/writing/composer.hpp"
#include "ventgate/mapping/profile/formats/options.hpp"

namespace ventgate::mapping {
namespace {

constexpr auto version_names = std::to_array<std::string_view>({"2.3", "2.3.1", "2.4", "2.5", "2.5.1", "2.6"});

// In each of these a byte below 128 is always its ASCII character, so delimiters can be found without decoding.
constexpr auto sendable_sets =
    std::to_array<std::string_view>({"UNICODE UTF-8", "ASCII", "8859/1", "8859/2", "8859/3", "8859/4", "8859/5",
                                     "8859/6", "8859/7", "8859/8", "8859/9", "8859/15", "Windows-1252"});

std::string read_character_set(const Setting& setting) {
  const std::string written = setting.text_like(sendable_sets).value_or("UNICODE UTF-8");
  if (const char* wanted = iconv_name(trim(written))) {
    for (const std::string_view name : sendable_sets) {
      if (std::string_view(iconv_name(name)) == wanted) {
        return std::string(name);
      }
    }
  }
  setting.fault(fmt::format("{} is no character set that ventgate sends; use one of {}", quote(written),
                            fmt::join(sendable_sets, ", ")));
  return "UNICODE UTF-8";
}

std::optional<FieldAddress> read_address(const std::string& key, const Setting& setting) {
  auto address = parse_field_address(key);
  if (!address || field_name(address->segment, address->field).empty()) {
    setting.fault("expected a field or a component of MSH, PID, PV1, ORC, OBR, NTE or OBX, such as PV1-19 or PV1-3.2");
    return std::nullopt;
  }
  return address;
}

// Why a site cannot set this field, or nothing. Together these keep values, times, test marks and withdrawals true.
std::string why_reserved(const FieldAddress& address, std::string_view text) {
  static const std::map<std::string, std::string_view> reserved{
      {"MSH-1", "it is the delimiter"},
      {"MSH-2", "it holds the delimiters"},
      {"MSH-7", "it is the time of the message; see `timezone`"},
      {"MSH-10", "acknowledgements are matched by it"},
      {"MSH-11", "it marks test data"},
      {"MSH-12", "use hl7.version"},
      {"MSH-21", "use hl7.message_profile"},
      {"OBX-2", "it follows from the value"},
      {"OBX-3", "use the row's code"},
      {"OBX-5", "it is the value"},
      {"OBX-6", "use the row's unit, and `units` for its spelling"},
      {"OBX-8", "it marks test data; see hl7.high_flag"},
      {"OBX-11", "use hl7.status"},
      {"OBX-14", "use value_time"}};
  const std::string field = to_text({address.segment, address.field});
  if (const auto found = reserved.find(field); found != reserved.end()) {
    return "this field cannot be set: " + std::string(found->second);
  }
  if ((field == "OBR-7" || field == "OBR-8") &&
      (address.component > 1 ||
       (text != "{window.start}" && text != "{window.end}" && (field == "OBR-7" || !text.empty())))) {
    return "values are filed by this time, so it can only be {window.start} or {window.end}";
  }
  if (field == "PID-3" && address.component <= 1 && identity_placeholders(text).empty()) {
    return "with no identity in its first component, every bed would chart on one patient; use {patient.id}, "
           "{patient.visit}, {patient.account}, {bed.id} or {device.eui64}";
  }
  return {};
}

// What would break the message's structure, or nothing.
std::string why_malformed(const FieldAddress& address, std::string_view text) {
  if (std::ranges::any_of(text, [](unsigned char byte) { return byte < 0x20 || byte == 0x7F || byte == '|'; })) {
    return R"(a bar or a control character would end the field; write \F\ for a bar)";
  }
  if (address.component > 0 && text.find_first_of("^~") != std::string_view::npos) {
    return R"(a component cannot hold ^ or ~; set the whole field, or write \S\ or \R\)";
  }
  const std::vector<std::string_view> parts = split(text, '\\');
  for (std::size_t i = 1; i < parts.size(); i += 2) {
    if (const std::string sequence = fmt::format("\\{}\\", parts[i]);
        i + 1 == parts.size() || unescape_hl7(sequence) == sequence) {
      return R"(a backslash starts one of HL7's escapes; write \E\ for the character itself)";
    }
  }
  return check_placeholders(text);
}

std::string read_sendable(const Setting& setting, const Hl7Options& options, std::string_view otherwise) {
  std::string text = setting.text().value_or(std::string(otherwise));
  check_character_set(setting, options, text);
  return text;
}

void read_clock_codes(const Layers& clock, const Terms& terms, Hl7Options& options) {
  const std::initializer_list<std::string_view> keys{"code", "none", "ntpv4", "ntpv3", "sntpv4"};
  clock.allow(keys);
  for (const std::string_view key : keys) {
    if (const auto code = terms.coding(clock.required(key).top())) {
      options.clock.emplace(key, *code);
    }
  }
}

}  // namespace

std::string_view name_of(Hl7Version version) { return version_names.at(static_cast<std::size_t>(version)); }

void read_hl7_dialect(const Layers& hl7, Hl7Options& options) {
  if (const auto version = hl7["version"].top().index_among(version_names)) {
    options.version = static_cast<Hl7Version>(*version);
  }
  options.character_set = read_character_set(hl7["character_set"].top());
}

void check_character_set(const Setting& setting, const Hl7Options& options, std::string_view text) {
  if (!can_hold(options, text)) {
    setting.fault(
        fmt::format("has a character that {} cannot hold; change it, or hl7.character_set", options.character_set));
  }
}

SiteFields read_site_fields(const Layers& fields, std::string_view only_segment, Profile& profile) {
  SiteFields read;
  for (const auto& [key, layers] : fields.entries()) {
    const Setting& setting = layers.top();
    const auto text = setting.is_blank() ? "" : setting.text();
    const auto address = read_address(key, setting);
    if (!address || !text) {
      continue;
    }
    for (const std::string& fault : {why_reserved(*address, *text), why_malformed(*address, *text)}) {
      if (!fault.empty()) {
        setting.fault(fault);
      }
    }
    if (!only_segment.empty() && address->segment != only_segment) {
      setting.fault("a row has only the fields of its OBX; put this one in hl7.fields");
    }
    if (!text->empty() && address->field > field_count(address->segment, profile.hl7.version)) {
      setting.note(profile.warnings, fmt::format("HL7 {} has no such field, so the receiver may ignore it",
                                                 name_of(profile.hl7.version)));
    }
    check_character_set(setting, profile.hl7, *text);
    if (address->segment == "PID" && address->field == 3 && address->component <= 1) {
      std::ranges::copy(identity_placeholders(*text), std::back_inserter(profile.required));
    }
    read[*address] = *text;
  }
  return read;
}

void read_hl7_options(const Layers& hl7, const Terms& terms, Profile& profile) {
  hl7.allow({"version", "character_set", "device_rows", "status", "high_flag", "message_profile", "patient_id_type",
             "patient_class", "longest", "unfit_name", "fields", "manufacturer_code", "model_code", "methods",
             "clock"});
  Hl7Options& options = profile.hl7;
  options.device_rows = hl7["device_rows"].top().flag().value_or(true);
  options.status =
      hl7["status"].top().choice<const char*>({{"R", "R"}, {"P", "P"}, {"S", "S"}, {"F", "F"}}).value_or("R");
  options.high_flag = read_sendable(hl7["high_flag"].top(), options, "H");
  options.patient_id_type = read_sendable(hl7["patient_id_type"].top(), options, "");
  options.patient_class = read_sendable(hl7["patient_class"].top(), options, "U");
  options.hold_unfit_name = hl7["unfit_name"].top().choice<bool>({{"omit", false}, {"hold", true}}).value_or(false);
  options.manufacturer_code = terms.coding(hl7["manufacturer_code"].top());
  options.model_code = terms.coding(hl7["model_code"].top());
  options.fields = read_site_fields(hl7["fields"], "", profile);
  if (const std::string written = read_sendable(hl7["message_profile"].top(), options, ""); !written.empty()) {
    std::ranges::transform(split(written, '^'), std::back_inserter(options.message_profile),
                           [](std::string_view component) { return unescape_hl7(component); });
    if (options.version < Hl7Version::v2_5 && !claims_pcd01(profile)) {
      hl7["message_profile"].top().fault("MSH-21 names a profile only from HL7 2.5 on; write null");
    }
  }
  for (const auto& [key, limit] : hl7["longest"].entries()) {
    const auto characters = limit.top().integer(1, 100'000);
    if (const auto address = read_address(key, limit.top()); address && characters) {
      options.longest[*address] = *characters;
    }
  }
  read_clock_codes(hl7["clock"], terms, options);
  using enum MetricKind;
  hl7["methods"].allow({name_of(calculation), name_of(measurement), name_of(setting), name_of(unspecified)});
  for (const MetricKind kind : {calculation, measurement, setting, unspecified}) {
    if (const auto method = terms.coding(hl7["methods"][name_of(kind)].top())) {
      options.methods[kind] = *method;
    }
  }
}

}  // namespace ventgate::mapping
