#include "ventgate/gateway/cluster/exchange/packet.hpp"

#include <random>

#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/cluster/exchange/names.hpp"

namespace ventgate::gateway {

std::string pack(Json head, std::string_view payload) {
  return (head.set("format", Json::integer(exchange_format)).write() + '\n').append(payload);
}

Packet::Packet(std::string_view bytes, std::size_t largest) {
  if (bytes.size() > largest) {
    throw Error(ErrorKind::input, fmt::format("it is too large: {} bytes, of at most {}", bytes.size(), largest));
  }
  const std::size_t end = std::min(bytes.find('\n'), bytes.size());
  head_ = Json::parse(bytes.substr(0, end)).value_or(Json{});
  payload_ = bytes.substr(std::min(end + 1, bytes.size()));
  const auto format = head_["format"].whole_number();
  if (!format) {
    throw Error(ErrorKind::input, "it is malformed: its first line is no JSON object with a `format`");
  }
  if (format != exchange_format) {
    throw Error(ErrorKind::input, fmt::format("it has format {}, and this program reads {}; upgrade the hubs first",
                                              *format, exchange_format));
  }
}

std::string Packet::name(std::string_view key) const {
  if (!is_plain_name(head_[key].text())) {
    refuse(key);
  }
  return std::string(head_[key].text());
}

std::int64_t Packet::number(std::string_view key) const {
  constexpr std::int64_t limit = std::int64_t{1} << 60;
  const auto value = head_[key].whole_number();
  if (!value || *value <= -limit || *value >= limit) {
    refuse(key);
  }
  return *value;
}

std::optional<Duration> Packet::duration_if_any(std::string_view key) const {
  return head_[key] ? std::optional{Duration{number(key)}} : std::nullopt;
}

std::optional<Instant> Packet::time_if_any(std::string_view key) const {
  return head_[key] ? std::optional{Instant{Duration{number(key)}}} : std::nullopt;
}

void Packet::refuse(std::string_view key) {
  throw Error(ErrorKind::input, fmt::format("it is malformed: `{}` is missing or wrong", key));
}

Json wire_duration(std::optional<Duration> duration) { return duration ? Json::integer(duration->count()) : Json{}; }

Json wire_time(std::optional<Instant> time) { return time ? wire_duration(time->time_since_epoch()) : Json{}; }

std::string random_name() {
  constexpr std::string_view symbols = "0123456789abcdefghjkmnpqrstvwxyz";
  std::random_device device;
  std::uint64_t bits = std::uniform_int_distribution<std::uint64_t>()(device);
  std::string name(12, ' ');
  for (char& symbol : name) {
    symbol = symbols[bits % symbols.size()];
    bits /= symbols.size();
  }
  return name;
}

}  // namespace ventgate::gateway
