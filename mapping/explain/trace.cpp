#include "ventgate/mapping/explain/trace.hpp"

#include <algorithm>
#include <array>
#include <map>

#include <fmt/format.h>
#include <rapidjson/document.h>

#include "ventgate/core/base/encoding.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/fields/field_names.hpp"
#include "ventgate/mapping/hl7/character_set.hpp"
#include "ventgate/mapping/hl7/parser.hpp"

namespace ventgate::mapping {
namespace {

// The keys that bear on each field, with spaces between. A key that starts with a dot is the row's.
struct Origin {
  std::string_view address;
  std::string_view keys;
  std::string_view name{};
};

constexpr auto hl7_origins = std::to_array<Origin>({
    {"MSH-7", "timezone"},
    {"MSH-9", "hl7.version"},
    {"MSH-12", "hl7.version"},
    {"MSH-18", "hl7.character_set"},
    {"MSH-21", "hl7.message_profile"},
    {"PID-3", "hl7.patient_id_type"},
    {"PV1-2", "hl7.patient_class"},
    {"OBR-4", "device.code"},
    {"OBR-7", "interval timezone"},
    {"OBR-8", "interval timezone"},
    {"OBX-2", ".quantity .values"},
    {"OBX-3", ".code .second_code"},
    {"OBX-4", ".channel"},
    {"OBX-5", ".quantity .statistic .decimals .values"},
    {"OBX-6", ".unit"},
    {"OBX-8", ".flag_above_target hl7.high_flag"},
    {"OBX-11", "hl7.status"},
    {"OBX-14", "value_time timezone"},
});

// By the start of the path. The first that matches counts.
constexpr auto fhir_origins = std::to_array<Origin>({
    {"meta.profile", "fhir.device_tree", "Profile"},
    {"meta.security", "", "Test marking"},
    {"identifier", "", "Identity"},
    {"status", "fhir.status", "Status"},
    {"category", ".category fhir.category", "Category"},
    {"code.coding[0]", ".code", "Code"},
    {"code.coding", ".second_code .further_codes", "Further code"},
    {"code.text", ".label", "Label"},
    {"subject", "", "Patient"},
    {"encounter", "fhir.encounter", "Encounter"},
    {"effective", "interval value_time timezone", "Time"},
    {"valueQuantity.value", ".quantity .statistic .decimals", "Value"},
    {"valueQuantity", ".unit", "Unit"},
    {"value", ".quantity .values", "Value"},
    {"interpretation", ".flag_above_target", "Flag"},
    {"note", "leak_note", "Note"},
    {"device", "fhir.device_tree", "Device"},
    {"", "", "Resource"},
});

std::string file_name(const Place& place, const std::filesystem::path& shipped_folder) {
  const std::filesystem::path file = std::filesystem::path(place.file).lexically_normal();
  const bool shipped = file.string().starts_with((shipped_folder / "").string());
  return printable((shipped ? file.lexically_relative(shipped_folder.parent_path()) : file).string(), 400);
}

class Tracer {
 public:
  explicit Tracer(const Chart& chart) : chart_(chart), profile_(chart.profile) {}

  Trace trace_hl7(const std::string& utf8) {
    auto entry = chart_.entries.begin();
    const Hl7Message message = parse_hl7(utf8).value();
    for (const Hl7Segment& segment : message.segments) {
      if (segment.name() == "NTE" && entry != chart_.entries.begin()) {
        trace_.back().fields.push_back({"NTE-3", "Comment", std::string(segment.raw(3))});
        add_key("leak_note");
        continue;
      }
      const bool obx = segment.name() == "OBX";
      const bool value = obx && entry != chart_.entries.end() && segment.raw(11) != "X" &&
                         segment.text(3) == entry->row->codes.front().code;
      const Row* row = value ? entry++->row : nullptr;
      begin_part(row != nullptr ? "row " + row->name
                 : obx          ? (profile_.rows.empty() ? "OBX " : "device row ") + segment.text(3)
                                : std::string(segment.name()));
      for (int field = 1; field <= segment.field_count(); ++field) {
        if (!segment.raw(field).empty()) {
          add_hl7_field(segment, field, row);
        }
      }
    }
    return std::move(trace_);
  }

  Trace trace_fhir(const std::string& json) {
    rapidjson::Document bundle;
    bundle.Parse<rapidjson::kParseNumbersAsStringsFlag>(json.c_str());
    const auto& entries = bundle["entry"];
    for (rapidjson::SizeType i = 0; i < entries.Size(); ++i) {
      const Row* row = i < chart_.entries.size() ? chart_.entries[i].row : nullptr;
      begin_part(row != nullptr ? "row " + row->name : "Observation");
      add_json(entries[i]["resource"], "", row);
    }
    return std::move(trace_);
  }

 private:
  void begin_part(const std::string& title) {
    const int count = ++titles_[title];
    trace_.push_back({count == 1 ? title : fmt::format("{} ({})", title, count)});
  }

  void add_key(const std::string& key) {
    if (const auto found = profile_.places.find(key); found != profile_.places.end()) {
      trace_.back().fields.back().keys.push_back({key, found->second});
    }
  }

  void add_keys(std::string_view keys, const Row* row) {
    for (const std::string_view key : split(keys, ' ')) {
      if (key.starts_with('.') && row != nullptr && (key != ".second_code" || row->codes.size() > 1)) {
        add_key("rows." + printable(row->name) + std::string(key));
      } else if (!key.empty()) {
        add_key(std::string(key));
      }
    }
  }

  void add_device_key(const std::string& code) {
    const auto add_if = [&](const std::optional<Coding>& coding, const std::string& key) {
      if (coding && coding->code == code) {
        add_key(key);
      }
    };
    add_if(profile_.device.mds, "device.code");
    if (const auto clock = profile_.hl7.clock.find("code"); clock != profile_.hl7.clock.end()) {
      add_if(clock->second, "hl7.clock.code");
    }
    add_if(profile_.hl7.manufacturer_code, "hl7.manufacturer_code");
    add_if(profile_.hl7.model_code, "hl7.model_code");
    for (const DeviceTree::Vmd& vmd : profile_.device.vmds) {
      add_if(vmd.code, "device.vmds." + vmd.name + ".code");
    }
    for (const DeviceTree::Channel& channel : profile_.device.channels) {
      add_if(channel.code, "device.vmds." + profile_.device.vmds[channel.vmd].name + ".channels." + channel.name);
    }
  }

  // True if they replace the whole field.
  bool add_site_keys(const SiteFields& fields, const std::string& prefix, const FieldAddress& whole) {
    for (const auto& field : fields) {
      if (field.first.segment == whole.segment && field.first.field == whole.field) {
        add_key(prefix + to_text(field.first));
      }
    }
    return fields.contains(whole);
  }

  void add_hl7_field(const Hl7Segment& segment, int field, const Row* row) {
    const FieldAddress whole{std::string(segment.name()), field};
    const std::string address = to_text(whole);
    trace_.back().fields.push_back(
        {address, std::string(field_name(segment.name(), field)), std::string(segment.raw(field))});
    if (row != nullptr && add_site_keys(row->fields, "rows." + printable(row->name) + ".fields.", whole)) {
      return;
    }
    if (row == nullptr && segment.name() == "OBX") {
      if (field == 3) {
        add_device_key(segment.text(3));
      }
      return;
    }
    if (add_site_keys(profile_.hl7.fields, "hl7.fields.", whole)) {
      return;
    }
    if (const auto* origin = std::ranges::find(hl7_origins, address, &Origin::address); origin != hl7_origins.end()) {
      add_keys(origin->keys, row);
    }
    if (row != nullptr && (field == 6 || field == 17)) {
      add_key(field == 6 ? "units." + row->unit : "hl7.methods." + std::string(name_of(row->kind)));
    }
  }

  void add_json(const rapidjson::Value& value, const std::string& path, const Row* row) {
    if (value.IsObject()) {
      for (const auto& member : value.GetObject()) {
        add_json(member.value, (path.empty() ? "" : path + ".") + member.name.GetString(), row);
      }
    } else if (value.IsArray()) {
      for (rapidjson::SizeType i = 0; i < value.Size(); ++i) {
        add_json(value[i], fmt::format("{}[{}]", path, i), row);
      }
    } else if (value.IsString()) {
      const auto* origin =
          std::ranges::find_if(fhir_origins, [&](const Origin& each) { return path.starts_with(each.address); });
      trace_.back().fields.push_back({path, std::string(origin->name), {value.GetString(), value.GetStringLength()}});
      add_keys(origin->keys, row);
    }
  }

  const Chart& chart_;
  const Profile& profile_;
  Trace trace_;
  std::map<std::string, int> titles_;
};

}  // namespace

std::string TracedPart::value_at(std::string_view address) const {
  const auto field = std::ranges::find(fields, address, &TracedField::address);
  return field == fields.end() ? "" : field->value;
}

Trace trace_message(const Chart& chart, const std::string& body) {
  return chart.profile.format == Format::fhir ? Tracer(chart).trace_fhir(body)
                                              : Tracer(chart).trace_hl7(readable_body(chart.profile, body));
}

std::string readable_body(const Profile& profile, const std::string& body) {
  if (profile.format == Format::fhir) {
    return body + '\n';
  }
  std::string text = convert_text(body, iconv_name(profile.hl7.character_set), "UTF-8").value();
  std::ranges::replace(text, '\r', '\n');
  return text;
}

std::string format_trace(const Trace& trace, const std::filesystem::path& shipped_folder) {
  std::string text;
  for (const TracedPart& part : trace) {
    text += printable(part.title) + '\n';
    std::size_t address_width = 0;
    std::size_t name_width = 0;
    for (const TracedField& field : part.fields) {
      address_width = std::max(address_width, field.address.size());
      name_width = std::max(name_width, field.name.size());
    }
    for (const TracedField& field : part.fields) {
      text += fmt::format("  {:{}}  {:{}}  {}\n", field.address, address_width, field.name, name_width,
                          printable(field.value, 2000));
      for (const TracedKey& traced : field.keys) {
        text += fmt::format("{:{}}<- {}:{}: {}\n", "", address_width + name_width + 8,
                            file_name(traced.place, shipped_folder), traced.place.line, traced.key);
      }
    }
  }
  return text;
}

}  // namespace ventgate::mapping
