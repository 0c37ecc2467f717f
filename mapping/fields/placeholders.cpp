#include "ventgate/mapping/fields/placeholders.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/hl7/encoding.hpp"

namespace ventgate::mapping {
namespace {

struct Placeholder {
  std::string_view name;
  std::string (*value)(const Heading&);
};

std::string birth_date_of(const Heading& heading) {
  const auto& born = heading.context.patient.birth_date;
  return born ? fmt::format("{:04}{:02}{:02}", int{born->year()}, unsigned{born->month()}, unsigned{born->day()}) : "";
}

std::string sex_of(const Heading& heading) {
  const auto& sex = heading.context.patient.sex;
  return !sex ? "" : sex == Sex::male ? "M" : "F";
}

std::string time_of(const Heading& heading, Instant time) { return format_hl7_time(time, heading.offset_at(time)); }

constexpr auto placeholders = std::to_array<Placeholder>({
    {"gateway.name", [](const Heading& h) { return h.context.site.name; }},
    {"gateway.facility", [](const Heading& h) { return h.context.site.facility; }},
    {"gateway.eui64", [](const Heading& h) { return h.context.site.eui64; }},
    {"destination.application", [](const Heading& h) { return h.context.receiver.application; }},
    {"destination.facility", [](const Heading& h) { return h.context.receiver.facility; }},
    {"bed.id", [](const Heading& h) { return h.context.bed.id; }},
    {"bed.unit", [](const Heading& h) { return h.context.bed.location.unit; }},
    {"bed.room", [](const Heading& h) { return h.context.bed.location.room; }},
    {"bed.bed", [](const Heading& h) { return h.context.bed.location.bed; }},
    {"device.eui64", [](const Heading& h) { return h.context.bed.device_eui64; }},
    {"device.manufacturer", [](const Heading& h) { return h.context.bed.device.manufacturer; }},
    {"device.model", [](const Heading& h) { return h.context.bed.device.model; }},
    {"patient.id", [](const Heading& h) { return h.context.patient.identifier.id; }},
    {"patient.authority", [](const Heading& h) { return h.context.patient.identifier.authority; }},
    {"patient.family_name", [](const Heading& h) { return h.context.patient.family_name; }},
    {"patient.given_name", [](const Heading& h) { return h.context.patient.given_name; }},
    {"patient.birth_date", birth_date_of},
    {"patient.sex", sex_of},
    {"patient.visit", [](const Heading& h) { return h.context.patient.visit; }},
    {"patient.account", [](const Heading& h) { return h.context.patient.account; }},
    {"message.id", [](const Heading& h) { return std::string(h.id); }},
    {"message.time",
     [](const Heading& h) { return time_of(h, std::chrono::floor<std::chrono::seconds>(h.context.now)); }},
    {"window.start", [](const Heading& h) { return time_of(h, h.period.start); }},
    {"window.end", [](const Heading& h) { return time_of(h, h.period.end); }},
});

// Plain text and names by turns, starting and ending with plain text.
std::vector<std::string_view> pieces_of(std::string_view text) {
  std::vector<std::string_view> pieces;
  while (true) {
    const auto open = text.find('{');
    const auto close = text.find('}', open);
    if (close == std::string_view::npos) {
      pieces.push_back(text);
      return pieces;
    }
    pieces.insert(pieces.end(), {text.substr(0, open), text.substr(open + 1, close - open - 1)});
    text.remove_prefix(close + 1);
  }
}

}  // namespace

std::chrono::minutes Heading::offset_at(Instant time) const {
  return std::chrono::duration_cast<std::chrono::minutes>(
      (profile.zone ? *profile.zone : context.site.zone).offset_at(time));
}

std::string placeholder_value(std::string_view name, const Heading& heading) {
  const auto* found = std::ranges::find(placeholders, name, &Placeholder::name);
  return found == placeholders.end() ? "" : found->value(heading);
}

std::string check_placeholders(std::string_view text) {
  const std::vector<std::string_view> pieces = pieces_of(text);
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    if (i % 2 == 0 && pieces[i].find_first_of("{}") != std::string_view::npos) {
      return "a brace has no partner; a placeholder is written as {patient.visit}";
    }
    if (i % 2 == 1 && std::ranges::find(placeholders, pieces[i], &Placeholder::name) == placeholders.end()) {
      const auto names = to_vector<std::string_view>(placeholders, &Placeholder::name);
      const std::string hint = suggest(pieces[i], names);
      return "unknown placeholder " + quote(pieces[i]) +
             (hint.empty() ? fmt::format("; use one of {}", fmt::join(names, ", ")) : hint);
    }
  }
  return {};
}

std::vector<std::string> identity_placeholders(std::string_view text) {
  std::vector<std::string> found;
  text = text.substr(0, text.find_first_of("^~"));
  for (const std::string name : {"patient.id", "patient.visit", "patient.account", "bed.id", "device.eui64"}) {
    if (text.find('{' + name + '}') != std::string_view::npos) {
      found.push_back(name);
    }
  }
  return found;
}

std::string fill_placeholders(std::string_view text, const Heading& heading) {
  const std::vector<std::string_view> pieces = pieces_of(text);
  std::string filled{pieces.front()};
  for (std::size_t i = 1; i < pieces.size(); i += 2) {
    const std::string value = placeholder_value(pieces[i], heading);
    if (i == 1 && value.empty()) {
      return {};
    }
    filled.append(heading.profile.format == Format::hl7v2 ? escape_hl7(value) : value).append(pieces[i + 1]);
  }
  return filled;
}

}  // namespace ventgate::mapping
