#include "ventgate/gateway/cluster/exchange/bedside.hpp"

#include <charconv>
#include <tuple>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/cluster/exchange/compression.hpp"
#include "ventgate/gateway/cluster/exchange/names.hpp"
#include "ventgate/gateway/cluster/exchange/packet.hpp"

namespace ventgate::gateway {
namespace {

constexpr std::size_t largest_remark = 8 << 10;
constexpr std::size_t longest_trouble = 1000;

std::optional<std::int64_t> position_part(std::string_view digits) {
  constexpr std::int64_t limit = std::int64_t{1} << 60;
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), number);
  return error == std::errc{} && end == digits.end() && number > -limit && number < limit ? std::optional{number}
                                                                                          : std::nullopt;
}

Json wire_position(const std::optional<Position>& position) {
  return position ? Json::string(to_string(*position)) : Json{};
}

std::optional<Position> position_if_any(const Packet& packet, std::string_view key) {
  auto position = parse_position(packet[key].text());
  if (packet[key] && !position) {
    Packet::refuse(key);
  }
  return position;
}

Json signed_by(const CollectorId& collector) {
  return Json().set("collector", collector.name).set("journal", collector.id);
}

CollectorId signer_of(const Packet& packet) { return {packet.name("collector"), packet.name("journal")}; }

}  // namespace

std::weak_ordering Position::operator<=>(const Position& other) const {
  return std::tie(epoch, file, offset) <=> std::tie(other.epoch, other.file, other.offset);
}

std::string to_string(const Position& position) {
  return fmt::format("{}.{}.{}.{}", position.epoch, position.epoch_id, position.file.time_since_epoch().count(),
                     position.offset);
}

std::optional<Position> parse_position(std::string_view text) {
  const std::vector<std::string_view> parts = split(text, '.');
  if (parts.size() != 4 || !is_plain_name(parts[1])) {
    return std::nullopt;
  }
  const auto epoch = position_part(parts[0]);
  const auto file = position_part(parts[2]);
  const auto offset = position_part(parts[3]);
  if (epoch < 1 || !file || offset < 0) {
    return std::nullopt;
  }
  return Position{*epoch, std::string(parts[1]), Instant{Duration{*file}}, *offset};
}

std::string encode_chunk(const Chunk& chunk) {
  Deflater payload;
  payload.add(chunk.text);
  Json head = signed_by(chunk.collector).set("start", wire_position(chunk.start));
  if (chunk.start.offset == 0) {
    head.set("after", wire_position(chunk.after));
  }
  if (!chunk.replaces.empty()) {
    head.set("replaces", chunk.replaces);
  }
  return pack(head, payload.finish());
}

Chunk decode_chunk(std::string_view bytes) {
  const Packet packet(bytes, longest_chunk + largest_remark);
  const auto start = position_if_any(packet, "start");
  if (!start) {
    Packet::refuse("start");
  }
  Chunk chunk{signer_of(packet), *start, start->offset == 0 ? position_if_any(packet, "after") : start};
  chunk.replaces = packet["replaces"] ? packet.name("replaces") : "";
  inflate_blocks(packet.payload(), longest_chunk, [&](std::string_view block) { chunk.text += block; });
  return chunk;
}

std::string encode_report(const CollectorReport& report) {
  return pack(signed_by(report.collector)
                  .set("run", report.run)
                  .set("sent", wire_duration(report.sent))
                  .set("state", spelling_of(report.state))
                  .set("trouble", printable(report.trouble, longest_trouble))
                  .set("clock_offset", wire_duration(report.clock_offset))
                  .set("newest", wire_time(report.newest)));
}

CollectorReport decode_report(std::string_view bytes) {
  const Packet packet(bytes, largest_remark);
  return {signer_of(packet),
          packet.name("run"),
          Duration{packet.number("sent")},
          parse_spelling<SourceState>(packet.name("state")).value_or(SourceState::unknown),
          printable(packet["trouble"].text(), longest_trouble),
          packet.duration_if_any("clock_offset"),
          packet.time_if_any("newest")};
}

std::string encode_answer(const HubAnswer& answer) {
  Json head = Json()
                  .set("run", answer.run)
                  .set("report_sent", wire_duration(answer.report_sent))
                  .set("refusal", answer.refusal)
                  .set("position", wire_position(answer.position))
                  .set("current", Json::boolean(answer.current))
                  .set("keep", wire_duration(answer.keep));
  if (!answer.replaces.empty()) {
    head.set("replaces", answer.replaces);
  }
  if (answer.handled) {
    head.set("heard", wire_time(answer.handled->start)).set("answered", wire_time(answer.handled->end));
  }
  return pack(head);
}

HubAnswer decode_answer(std::string_view bytes) {
  const Packet packet(bytes, largest_remark);
  HubAnswer answer{packet.name("run"), Duration{packet.number("report_sent")},
                   printable(packet["refusal"].text(), longest_trouble), position_if_any(packet, "position"),
                   packet.flag("current")};
  answer.replaces = packet["replaces"] ? packet.name("replaces") : "";
  answer.keep = packet.duration_if_any("keep").value_or(Duration{});
  if (const auto heard = packet.time_if_any("heard")) {
    answer.handled = {*heard, Instant{Duration{packet.number("answered")}}};
  }
  return answer;
}

}  // namespace ventgate::gateway
