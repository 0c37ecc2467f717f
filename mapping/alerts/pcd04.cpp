#include "ventgate/mapping/alerts/pcd04.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/chart/chart.hpp"
#include "ventgate/mapping/hl7/parser.hpp"
#include "ventgate/mapping/hl7/writing/composer.hpp"
#include "ventgate/mapping/profile/build.hpp"

namespace ventgate::mapping {
namespace {

template <class Enum, std::size_t Count>
std::string_view word_for(Enum value, const std::array<std::string_view, Count>& words) {
  return words.at(static_cast<std::size_t>(value));
}

// In the order of their enumerations.
constexpr auto phase_words = std::to_array<std::string_view>({"start", "escalate", "deescalate", "update", "end"});
constexpr auto priority_words = std::to_array<std::string_view>({"PN", "PL", "PM", "PH"});
constexpr auto type_words = std::to_array<std::string_view>({"SP", "ST", "SA"});

class FacetWriter {
 public:
  FacetWriter(Hl7Writer& out, const Heading& heading, const AlertKind& kind)
      : out_(out), heading_(heading), codes_(heading.profile.alerts->facets), kind_(kind) {}

  void write(const AlertChange& change) {
    const Sign& sign = change.sign;
    write_event(sign.time);
    write_source(sign);
    write_word(codes_.phase, word_for(change.phase, phase_words));
    write_word(codes_.state, change.phase == AlertPhase::end ? "inactive" : "active");
    write_word(codes_.inactivation, sign.silenced ? "audio-paused" : "enabled");
    write_word(codes_.priority,
               word_for(sign.priority == AlertPriority::unstated ? kind_.priority : sign.priority, priority_words));
    write_word(codes_.type, word_for(kind_.type, type_words));
  }

 private:
  void write_event(Instant time) {
    const Coding& event = kind_.event;
    if (kind_.type == AlertType::physiological) {
      start("ST", event).text(5, kind_.text);
    } else {
      start("CWE", codes_.event).components(5, {event.code, event.name, event.system, "", "", "", "", "", kind_.text});
    }
    finish();
    write_time(out_, 14, heading_, time);
    const std::string& eui64 = heading_.context.bed.device_eui64;
    out_.components(18, {eui64, "", eui64, "EUI-64"});
  }

  void write_source(const Sign& sign) {
    if (const auto& row = kind_.source) {
      start("NM", row->codes.front()).raw(5, sign.value ? format_fixed(*sign.value * row->factor, row->decimals) : "");
      write_code(out_, 6, row->unit_code);
      out_.raw(7, sign.gauge ? "0-" + format_fixed(sign.gauge->above * row->factor, row->decimals) : "");
    } else {
      write_code(start("CWE", codes_.source), 5, heading_.profile.device.mds);
    }
    finish();
  }

  void write_word(const Coding& code, std::string_view word) {
    start("ST", code).raw(5, word);
    finish();
  }

  Hl7Writer& start(std::string_view type, const Coding& code) {
    out_.segment("OBX").raw(1, std::to_string(++facet_)).raw(2, type);
    return write_code(out_, 3, code).raw(4, fmt::format("{}.{}", kind_.path, facet_));
  }

  void finish() { out_.raw(8, heading_.test_data ? "TEST" : "").raw(11, "F"); }

  Hl7Writer& out_;
  const Heading& heading_;
  const AlertOptions::Facets& codes_;
  const AlertKind& kind_;
  int facet_ = 0;
};

// OBR-29 from the OBR-3 of the alert's first message.
std::string parent_field(std::string order) {
  std::ranges::replace(order, '^', '&');
  return "^" + order;
}

void withdraw_facet(Hl7Segment& obx) {
  const std::string_view facet = obx.raw(1);
  if (facet == "1") {
    std::string value{obx.raw(5)};
    obx.set_raw(5, value.insert(value.rfind('^') + 1, "SENT IN ERROR: "));
  } else if (facet == "3") {
    obx.set_raw(5, "end");
  } else if (facet == "4") {
    obx.set_raw(5, "inactive");
  }
}

}  // namespace

Message build_alert(const Profile& profile, const Context& context, const AlertKind& kind, const AlertChange& change,
                    std::string_view onset_id) {
  if (const auto reasons = check_context(profile, context); !reasons.empty()) {
    throw Error(ErrorKind::input,
                fmt::format("bed {} cannot be charted: {}", quote(context.bed.id), fmt::join(reasons, "; ")));
  }
  const Sign& sign = change.sign;
  const bool test_data = context.test_data || sign.simulated;
  const std::string id = identity_of({profile, context, {}, test_data}, "alert")
                             .add(sign.alert)
                             .add(sign.time)
                             .add(word_for(change.phase, phase_words))
                             .add(onset_id)
                             .code();
  const auto order = [&](std::string_view message_id) {
    std::string field;
    append_hl7_components(field, {message_id, context.site.name, context.site.eui64, "EUI-64"});
    return field;
  };
  const Heading heading{profile, context, id, {sign.time, sign.time}, test_data};
  Hl7Writer out;
  write_header(out, heading, "R40");
  write_code(out.segment("OBR").raw(1, "1").raw(3, order(id)), 4, profile.alerts->facets.event);
  write_time(out, 7, heading, std::chrono::floor<std::chrono::seconds>(context.now));
  out.raw(29, onset_id.empty() ? "" : parent_field(order(onset_id)));
  FacetWriter(out, heading, kind).write(change);
  return {id, finish_message(std::move(out), heading)};
}

// OBX-11 stays F, as PCD-04 demands. An alert manager that passed over a W would raise the alert a second time.
std::optional<std::string> withdraw_alert(std::string_view sent, const std::string& id, Instant now) {
  auto message = parse_hl7(sent);
  if (!message || message->header().text(9, 2) != "R40") {
    return std::nullopt;
  }
  const std::string time = format_hl7_time(std::chrono::floor<std::chrono::seconds>(now));
  for (Hl7Segment& segment : message->segments) {
    if (segment.name() == "MSH") {
      segment.set_raw(7, time);
      segment.set_raw(10, id);
    } else if (segment.name() == "OBR") {
      const std::string order{segment.raw(3)};
      segment.set_raw(3, id + order.substr(std::min(order.find('^'), order.size())));
      segment.set_raw(7, time);
      segment.set_raw(29, segment.raw(29).empty() ? parent_field(order) : std::string(segment.raw(29)));
    } else if (segment.name() == "OBX") {
      withdraw_facet(segment);
    }
  }
  return message->encode();
}

}  // namespace ventgate::mapping
