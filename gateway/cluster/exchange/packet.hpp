#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "ventgate/core/base/time.hpp"
#include "ventgate/gateway/platform/json/json.hpp"

// All that goes through NATS is a line of JSON with the format's version, and then perhaps a payload.
// docs/reference/formats.md has the formats.
namespace ventgate::gateway {

constexpr std::int64_t exchange_format = 1;

std::string pack(Json head, std::string_view payload = {});

// A received message. Every call throws an input Error that says what is wrong, and repeats nothing of the message.
class Packet {
 public:
  // `bytes` must outlive it.
  Packet(std::string_view bytes, std::size_t largest);

  [[nodiscard]] const Json& operator[](std::string_view key) const { return head_[key]; }
  [[nodiscard]] std::string_view payload() const { return payload_; }

  [[nodiscard]] std::string name(std::string_view key) const;
  // Refuses a number so large that adding two could overflow.
  [[nodiscard]] std::int64_t number(std::string_view key) const;
  [[nodiscard]] std::optional<Duration> duration_if_any(std::string_view key) const;
  [[nodiscard]] std::optional<Instant> time_if_any(std::string_view key) const;
  [[nodiscard]] bool flag(std::string_view key) const { return head_[key].literal() == "true"; }

  [[noreturn]] static void refuse(std::string_view key);

 private:
  Json head_;
  std::string_view payload_;
};

// Microseconds, or null.
Json wire_duration(std::optional<Duration> duration);
Json wire_time(std::optional<Instant> time);

// Twelve letters and digits that no other process will draw.
std::string random_name();

}  // namespace ventgate::gateway
