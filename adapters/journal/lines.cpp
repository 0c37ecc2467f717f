#include "ventgate/adapters/journal/lines.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "ventgate/adapters/pb840/line.hpp"
#include "ventgate/adapters/pb840_settings/reply.hpp"
#include "ventgate/core/base/text.hpp"

namespace ventgate::adapters {

std::string note_line(std::string_view word, std::string_view detail) {
  return fmt::format("{}{}{}{}\n", note_prefix, word, detail.empty() ? "" : " ", detail);
}

// Control characters, bytes beyond ASCII and % are written as %XX.
std::string report_line(Instant time, std::string_view raw_reply) {
  std::string detail = format_iso(time, 6) + " ";
  for (const char c : raw_reply) {
    const auto byte = static_cast<unsigned char>(c);
    detail += byte < 0x20 || byte > 0x7E || c == '%' ? fmt::format("%{:02X}", byte) : std::string(1, c);
  }
  return note_line(report_note, detail);
}

std::string receipt_line(std::string_view collector, std::string_view position, bool overlapping) {
  return note_line(receipt_note, fmt::format("{} {}{}", collector, overlapping ? "overlap " : "", position));
}

// The quotes keep the text from being read as anything else.
std::string damage_line(std::string_view text) { return fmt::format("? {} ?\n", quote(text)); }

std::string time_line(Timestamp stamp) { return (stamp.zoned ? format_iso(stamp, 6) : hyphenated(stamp)) + '\n'; }

std::string hyphenated(Timestamp stamp) {
  std::string text = format_iso(stamp, 6);
  std::ranges::replace(text, 'T', '-');
  std::ranges::replace(text, ':', '-');
  return text;
}

std::string breath_start_lines(std::uint32_t number, bool simulated) {
  return fmt::format("{}BS, S:{},\n", simulated ? note_line(simulated_note) : "", number);
}

void append_sample(std::string& out, double flow_l_min, double pressure_cmh2o, int most_decimals) {
  const auto append = [&](double value, std::string_view after) {
    append_fixed(out, value, most_decimals == 2 || std::round(value * 100) / 100 == value ? 2 : most_decimals);
    out += after;
  };
  append(flow_l_min, ", ");
  append(pressure_cmh2o, "\n");
}

std::optional<Duration> parse_arrival(std::string_view detail) {
  // Any more would overflow a Duration.
  constexpr std::size_t most_digits = 15;
  const auto milliseconds = detail.size() <= most_digits ? parse_integer<std::int64_t>(detail) : std::nullopt;
  return milliseconds ? std::optional<Duration>{std::chrono::milliseconds{*milliseconds}} : std::nullopt;
}

std::optional<DeviceReport> parse_report(std::string_view detail) {
  const std::size_t space = detail.find(' ');
  const auto stamp = space == std::string_view::npos ? std::nullopt : parse_timestamp(detail.substr(0, space));
  if (!stamp || !stamp->zoned) {
    return std::nullopt;
  }
  std::string raw;
  for (std::size_t i = space + 1; i < detail.size(); ++i) {
    auto byte = static_cast<unsigned char>(detail[i]);
    if (byte == '%' && i + 2 < detail.size()) {
      std::from_chars(&detail[i + 1], &detail[i + 1] + 2, byte, 16);
      i += 2;
    }
    raw += static_cast<char>(byte);
  }
  SettingsReply reply = decode_settings_reply(raw);
  if (reply.fault) {
    return std::nullopt;
  }
  return DeviceReport{stamp->time, std::move(reply.readings), reply.simulated};
}

LineClass classify_line(std::string_view line) {
  const auto has = [&](auto part) { return line.find(part) != std::string_view::npos; };
  const auto stamp = line.ends_with('Z') ? parse_timestamp(line) : std::nullopt;
  const std::string_view note = line.starts_with(note_prefix) ? line.substr(note_prefix.size()) : "";
  return {.time = stamp ? std::optional{stamp->time} : std::nullopt,
          .is_header = note.starts_with(journal_note) && note_line(note) == journal_header(),
          .starts_breath = line.starts_with("BS"),
          .marks_simulated = line.ends_with(simulated_note),
          .ends_recording = note == end_note,
          // A reader drops NULs, so they could hide either word.
          .could_mislead = has('\0') || (has('#') && (has(journal_note) || has(receipt_note)))};
}

std::string_view from_next_simulated_breath(std::string_view lines) {
  return lines.substr(std::min(lines.find(note_prefix), lines.size()));
}

}  // namespace ventgate::adapters
