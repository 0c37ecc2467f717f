#include "ventgate/adapters/journal/lines.hpp"

#include <charconv>
#include <utility>

#include <fmt/format.h>

#include "ventgate/adapters/pb840_settings/reply.hpp"

namespace ventgate::adapters {

std::string format_report_note(Instant time, std::string_view raw_reply) {
  std::string text = format_iso(time, 6) + " ";
  for (const char c : raw_reply) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte < 0x20 || byte > 0x7E || c == '%') {
      text += fmt::format("%{:02X}", byte);
    } else {
      text += c;
    }
  }
  return text;
}

std::optional<DeviceReport> parse_report_note(std::string_view text) {
  const std::size_t space = text.find(' ');
  const auto stamp = space == std::string_view::npos ? std::nullopt : parse_timestamp(text.substr(0, space));
  if (!stamp || !stamp->zoned) {
    return std::nullopt;
  }
  std::string raw;
  for (std::size_t i = space + 1; i < text.size(); ++i) {
    auto byte = static_cast<unsigned char>(text[i]);
    if (byte == '%' && i + 2 < text.size()) {
      std::from_chars(&text[i + 1], &text[i + 1] + 2, byte, 16);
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

}  // namespace ventgate::adapters
