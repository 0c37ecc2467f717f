#include "ventgate/mapping/hl7/writing/oru.hpp"

#include <algorithm>
#include <iterator>
#include <span>
#include <utility>

#include <fmt/compile.h>
#include <fmt/format.h>

#include "ventgate/mapping/hl7/parser.hpp"
#include "ventgate/mapping/hl7/writing/composer.hpp"

namespace ventgate::mapping {
namespace {

constexpr std::string_view clock_path = "0.0.0.1";

// OBX-11.
constexpr std::string_view no_value = "X";
constexpr std::string_view sent_in_error = "W";

// ORC and the order's NTE hold only what the site puts there.
void write_site_segment(Hl7Writer& out, const Heading& heading, std::string_view name, std::string_view first_field) {
  const SiteFields& fields = heading.profile.hl7.fields;
  if (std::ranges::any_of(fields, [&](const auto& field) { return field.first.segment == name; })) {
    write_site_fields(out.segment(name).raw(1, first_field), heading, name, fields);
  }
}

void write_order(Hl7Writer& out, const Heading& heading) {
  const Site& site = heading.context.site;
  write_site_segment(out, heading, "ORC", "RE");
  out.segment("OBR").raw(1, "1");
  if (heading.profile.hl7.version == Hl7Version::v2_6) {
    // There is no order, but older profiles of PCD-01 demand OBR-2. The framework's own example copies OBR-3.
    for (const int field : {2, 3}) {
      out.components(field, {heading.id, site.name, site.eui64, "EUI-64"});
    }
  } else {
    out.raw(3, heading.id);  // the field has 22 characters
  }
  write_code(out, 4, heading.profile.device.mds);
  write_time(out, 7, heading, heading.period.start);
  write_time(out, 8, heading, heading.period.end);
  write_site_fields(out, heading, "OBR", heading.profile.hl7.fields);
  write_site_segment(out, heading, "NTE", "1");
}

// Writes the OBX segments, and numbers them and their containment paths.
class ObxWriter {
 public:
  ObxWriter(Hl7Writer& out, const Heading& heading) : out_(out), heading_(heading), options_(heading.profile.hl7) {}

  // The kernel knows whether its clock is kept, and only the site knows how. What is not known is not said.
  void write_clock() {
    const Context& context = heading_.context;
    const auto value = options_.clock.find(context.clock_synchronised == true ? context.site.time_protocol : "none");
    if (context.clock_synchronised && value != options_.clock.end()) {
      out_.segment("OBX").raw(1, std::to_string(++count_)).raw(2, coded_type(options_.version));
      write_code(out_, 3, options_.clock.at("code")).raw(4, clock_path);
      write_code(out_, 5, value->second);
      write_status(false);
    }
  }

  void write_mds() {
    const Bed& bed = heading_.context.bed;
    write_device(heading_.profile.device.mds);
    write_equipment();
    write_attribute(options_.manufacturer_code, bed.device.manufacturer);
    write_attribute(options_.model_code, bed.device.model);
  }

  void write_entry(const Entry& entry) {
    const Row& row = *entry.row;
    if (options_.device_rows) {
      enter_channel(row.channel);
    }
    ++path_.metric;
    if (const Coding* code = entry.value_code()) {
      write_code(start(coded_type(options_.version), row.codes), 5, *code);
    } else {
      start(row.is_text() ? "ST" : "NM", row.codes).text(5, entry.value);
    }
    write_code(out_, 6, row.unit_code);
    write_status(entry.high);
    if (const auto time = stated_time(heading_.profile, heading_.period, entry)) {
      write_time(out_, 14, heading_, *time);
    }
    if (const auto method = options_.methods.find(row.kind); method != options_.methods.end()) {
      write_code(out_, 17, method->second);
    }
    if (!options_.device_rows) {
      write_equipment();
    }
    write_site_fields(out_, heading_, "OBX", options_.fields);
    write_site_fields(out_, heading_, "OBX", row.fields);
    if (!entry.note.empty()) {
      out_.segment("NTE").raw(1, "1").text(3, entry.note);
    }
  }

 private:
  // OBX-4, below the one MDS. VMDs and channels count from 1 in the profile's order.
  struct Path {
    std::size_t vmd = 0;
    std::size_t channel = 0;
    std::size_t metric = 0;
  };

  void enter_channel(std::size_t index) {
    const DeviceTree& device = heading_.profile.device;
    const DeviceTree::Channel& channel = device.channels[index];
    if (path_.vmd != channel.vmd + 1) {
      path_ = {channel.vmd + 1};
      write_device(device.vmds[channel.vmd].code);
    }
    const auto first_of_vmd = std::ranges::find(device.channels, channel.vmd, &DeviceTree::Channel::vmd);
    if (const std::size_t number = index - (first_of_vmd - device.channels.begin()) + 1; path_.channel != number) {
      path_ = {path_.vmd, number};
      write_device(channel.code);
    }
  }

  Hl7Writer& write_device(const Coding& code) { return start("", {&code, 1}).raw(11, no_value); }

  // OBX-18 came with 2.4.
  void write_equipment() {
    const std::string& eui64 = heading_.context.bed.device_eui64;
    if (options_.version == Hl7Version::v2_6) {
      out_.components(18, {eui64, "", eui64, "EUI-64"});
    } else if (options_.version >= Hl7Version::v2_4) {
      out_.text(18, eui64);
    }
  }

  void write_attribute(const std::optional<Coding>& code, std::string_view value) {
    if (code && !value.empty()) {
      ++path_.metric;
      start("ST", {&*code, 1}).text(5, value);
      write_status(false);
    }
  }

  Hl7Writer& start(std::string_view type, std::span<const Coding> codes) {
    out_.segment("OBX").raw(1, fmt::format_int(++count_).c_str()).raw(2, type);
    if (codes.size() > 1) {
      write_code(out_, 3, codes[0], codes[1]);
    } else {
      write_code(out_, 3, codes[0]);
    }
    if (options_.device_rows) {
      fmt::format_to(std::back_inserter(out_.at(4)), FMT_COMPILE("1.{}.{}.{}"), path_.vmd, path_.channel, path_.metric);
    }
    return out_;
  }

  void write_status(bool high) {
    if (high) {
      out_.text(8, options_.high_flag);
    }
    if (heading_.test_data) {
      out_.raw(8, high ? "~TEST" : "TEST");
    }
    out_.raw(11, options_.status);
  }

  Hl7Writer& out_;
  const Heading& heading_;
  const Hl7Options& options_;
  int count_ = 0;
  Path path_;
};

std::chrono::minutes offset_of(std::string_view time) {
  const auto zoned = parse_hl7_time(time);
  const auto local = parse_hl7_time(time.substr(0, time.find_first_of("+-")));
  return zoned && local ? std::chrono::round<std::chrono::minutes>(local->time - zoned->time) : std::chrono::minutes{};
}

}  // namespace

std::string write_oru(const Chart& chart, std::string_view id) {
  Hl7Writer out(1024 + 200 * chart.entries.size());
  const Heading heading{chart.profile, chart.context, id, chart.period, chart.test_data};
  write_header(out, heading, "R01");
  write_order(out, heading);
  ObxWriter observations(out, heading);
  if (chart.profile.hl7.device_rows) {
    observations.write_clock();
    observations.write_mds();
  }
  for (const Entry& entry : chart.entries) {
    observations.write_entry(entry);
  }
  return finish_message(std::move(out), heading);
}

std::optional<std::string> withdraw_oru(std::string_view sent, const std::string& id, Instant now) {
  auto message = parse_hl7(sent);
  if (!message) {
    return std::nullopt;
  }
  const std::string sent_id{message->header().raw(10)};
  bool withdrawn = false;
  for (Hl7Segment& segment : message->segments) {
    if (segment.name() == "MSH") {
      segment.set_raw(7, format_hl7_time(std::chrono::floor<std::chrono::seconds>(now), offset_of(segment.raw(7))));
      segment.set_raw(10, id);
    } else if (segment.name() == "OBR" || segment.name() == "ORC") {
      for (const int field : {2, 3}) {
        std::string order{segment.raw(field)};
        if (const auto found = order.find(sent_id); found != std::string::npos) {
          segment.set_raw(field, order.replace(found, sent_id.size(), id));
        }
      }
    } else if (segment.name() == "OBX" && segment.raw(11) != no_value && segment.raw(11) != sent_in_error) {
      segment.set_raw(11, std::string{sent_in_error});
      withdrawn = true;
    }
  }
  return withdrawn ? std::optional{message->encode()} : std::nullopt;
}

}  // namespace ventgate::mapping
