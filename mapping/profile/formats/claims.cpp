#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/fields/field_names.hpp"
#include "ventgate/mapping/hl7/writing/composer.hpp"
#include "ventgate/mapping/profile/formats/options.hpp"

namespace ventgate::mapping {
namespace {

void breaks_pcd01(const Setting& setting, std::string_view rule) {
  setting.fault(fmt::format(
      "the profile claims PCD-01, which {}; undo this, or drop the claim with `hl7: {{message_profile: null}}`", rule));
}

void check_pcd01_code(const Setting& setting, const Coding& code, bool first = true) {
  if (first && !code.code.empty() && code.name.empty()) {
    breaks_pcd01(setting, "needs a name with each code, as in code^name^system");
  }
  const std::size_t longest_code = first ? 40 : 20;
  if (count_characters(code.code) > longest_code || count_characters(code.name) > 199 ||
      count_characters(code.system) > 20) {
    breaks_pcd01(setting, fmt::format("allows {} characters for this code, 199 for its name and 20 for its system",
                                      longest_code));
  }
}

// By the Technical Framework, rev. 10, volume 2, appendix B.
bool pcd01_supports(const FieldAddress& address) {
  static const std::map<std::string, std::set<int>> unsupported{{"MSH", {8, 13, 14, 20, 22, 23, 24, 25}},
                                                                {"PID", {1, 2, 4, 9, 14, 19}},
                                                                {"OBR", {5, 6, 14, 15, 27, 50}},
                                                                {"NTE", {2, 4}},
                                                                {"OBX", {9, 12, 13, 21, 22, 23, 24, 25}}};
  if (address.segment == "PV1") {
    return std::set{2, 3, 10, 19, 51}.contains(address.field);
  }
  return address.segment != "ORC" && !unsupported.at(address.segment).contains(address.field);
}

void check_pcd01_components(const Setting& setting, const std::string& field, const std::string& text) {
  const auto parts = split(text, '^');
  const auto has_components = [&](std::initializer_list<std::size_t> numbers) {
    return std::ranges::all_of(numbers, [&](std::size_t n) { return n <= parts.size() && !parts[n - 1].empty(); });
  };
  if ((field == "PID-3" || field == "PID-18" || field == "PV1-19") && !has_components({1, 4, 5})) {
    breaks_pcd01(setting, "needs an identifier's authority and type, as in id^^^authority^type");
  } else if ((field == "OBR-4" && !has_components({2})) || (field == "PID-5" && !has_components({7}))) {
    breaks_pcd01(setting, field == "OBR-4" ? "requires OBR-4.2" : "requires PID-5.7");
  }
}

void check_pcd01_fields(const Layers& fields) {
  static const std::set<std::string> prescribed{"MSH-9", "MSH-15", "MSH-16", "MSH-18",
                                                "OBR-1", "OBR-3",  "OBX-1",  "OBX-4"};
  static const std::set<std::string> required{"MSH-3", "MSH-3.1", "PID-3.4", "PID-3.5", "PID-5",   "PID-5.7",
                                              "PV1-2", "OBR-4",   "OBR-4.2", "OBX-18",  "OBX-18.1"};
  for (const auto& [key, layers] : fields.entries()) {
    const auto address = parse_field_address(key);
    if (!address || field_name(address->segment, address->field).empty()) {
      continue;
    }
    const std::string field = to_text({address->segment, address->field});
    const std::string text = layers.top().is_blank() ? "" : layers.top().text().value_or("");
    if (prescribed.contains(field)) {
      breaks_pcd01(layers.top(), "prescribes " + field);
    } else if (text.empty() && required.contains(to_text(*address))) {
      breaks_pcd01(layers.top(), "requires " + to_text(*address));
    } else if (!text.empty() && address->component == 0) {
      check_pcd01_components(layers.top(), field, text);
    }
    if (!text.empty() && !pcd01_supports(*address)) {
      breaks_pcd01(layers.top(), "does not support " + field);
    }
  }
}

void check_pcd01_row(const Layers& layers, const Row& row, Profile& profile) {
  check_pcd01_code(layers["code"].top(), row.codes.front());
  if (row.codes.size() > 1) {
    check_pcd01_code(layers["second_code"].top(), row.codes[1], false);
  }
  for (const auto& [text, code] : row.value_codes) {
    check_pcd01_code(layers["values"][text].top(), code);
  }
  check_pcd01_fields(layers["fields"]);
  if (row.codes.front().system != "MDC" && (row.codes.size() < 2 || row.codes[1].system != "MDC")) {
    layers["code"].top().note(profile.warnings, "a PCD-01 receiver expects an MDC code; keep it as the second_code");
  }
}

}  // namespace

bool claims_pcd01(const Profile& profile) {
  const auto& claim = profile.hl7.message_profile;
  return claim.size() > 2 && claim[2] == "1.3.6.1.4.1.19376.1.6.1.1.1";
}

void check_pcd01_claim(const Layers& root, Profile& profile) {
  if (!claims_pcd01(profile)) {
    return;
  }
  const Layers hl7 = root["hl7"];
  const Hl7Options& options = profile.hl7;
  const auto demand = [&](bool holds, std::string_view key, std::string_view rule) {
    if (!holds) {
      breaks_pcd01(hl7[key].top(), rule);
    }
  };
  demand(options.version == Hl7Version::v2_6, "version", "is HL7 2.6");
  demand(options.device_rows, "device_rows", "needs device rows");
  demand(options.character_set != "Windows-1252", "character_set", "takes only HL7's own character sets");
  demand(!options.patient_id_type.empty() && options.patient_id_type.size() <= 5, "patient_id_type",
         "needs a type of 1 to 5 characters in PID-3.5");
  demand(options.patient_class.size() == 1, "patient_class", "has one letter in PV1-2");
  demand(options.high_flag.size() <= 5, "high_flag", "allows 5 characters for a flag");
  check_pcd01_fields(hl7["fields"]);
  check_pcd01_code(root["device"]["code"].top(), profile.device.mds);
  for (const DeviceTree::Channel& channel : profile.device.channels) {
    const DeviceTree::Vmd& vmd = profile.device.vmds.at(channel.vmd);
    check_pcd01_code(root["device"]["vmds"][vmd.name]["code"].top(), vmd.code);
    check_pcd01_code(root["device"]["vmds"][vmd.name]["channels"][channel.name].top(), channel.code);
  }
  for (const auto& [kind, code] : options.methods) {
    check_pcd01_code(hl7["methods"][name_of(kind)].top(), code);
  }
  for (const Row& row : profile.rows) {
    check_pcd01_row(root["rows"][row.name], row, profile);
    check_pcd01_code(root["units"][row.unit].top(), row.unit_code);
  }
  for (const auto& [key, limit] : hl7["longest"].entries()) {
    if (limit.all().size() > 1 && limit.top().integer(1, 100'000) > limit.all().front().integer(1, 100'000)) {
      limit.top().note(profile.warnings, "a message that uses this length exceeds that of PCD-01");
    }
  }
}

void check_pocd_claim(const Layers& root, Profile& profile) {
  for (const Row& row : profile.rows) {
    if (profile.fhir.device_tree &&
        std::ranges::find(row.codes, "urn:iso:std:iso:11073:10101", &Coding::system) == row.codes.end()) {
      root["rows"][row.name]["code"].top().note(
          profile.warnings, "the PoCD guide asks for an MDC code where there is one; keep it as the second_code");
    }
  }
}

}  // namespace ventgate::mapping
