#pragma once

#include <charconv>
#include <cstdint>
#include <optional>
#include <string_view>

#include "ventgate/core/base/time.hpp"

namespace ventgate::adapters {

constexpr double pb840_rate_hz = 50;

// One line of the PB840 waveform stream, as the wire, a capture tool or a spreadsheet left it.
struct Pb840Line {
  enum class Kind { blank, sample, breath_start, breath_end, note, damaged };

  Kind kind = Kind::blank;
  std::optional<Timestamp> stamp;  // in the first column, or alone on the line
  double flow_l_min = 0;
  double pressure_cmh2o = 0;
  std::uint32_t breath_number = 0;
  bool after_damage = false;  // a breath start that follows a cut line, as when the ventilator restarts
  std::string_view note;      // without its prefix
};

// The text has no line end and no NUL.
Pb840Line parse_pb840_line(std::string_view text);

// A PB840 writes every value with two decimals, so a number in another form has lost or gained a byte. These three take
// a sample with no time on its line. The wire's form is "-12.34, 5.67", with any padding.
bool has_wire_form(std::string_view sample);
// The wire's form, or another in which some version of ventgate has journalled a sound sample.
bool has_journal_form(std::string_view sample);
// The wire's form without its last digits, as in "-12.34, 5.6".
bool has_cut_form(std::string_view sample);

// Nothing unless the number fills the whole text.
template <class Integer>
std::optional<Integer> parse_integer(std::string_view text) {
  Integer number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc{} && end == text.data() + text.size() ? std::optional{number} : std::nullopt;
}

// The line that makes up nearly all of a stream, exactly as the wire has it: "-12.34, 5.67" and a line feed.
struct WireSample {
  std::size_t length = 0;  // 0 if the bytes start with anything else
  double flow_l_min = 0;
  double pressure_cmh2o = 0;
};

// Reads up to `wire_sample_reach` bytes, which must all be there. It agrees with parse_pb840_line wherever it succeeds.
constexpr std::size_t wire_sample_reach = 20;

inline WireSample parse_wire_sample(const char* bytes) {
  const char* at = bytes;
  const auto digit = [](char c) { return static_cast<unsigned>(static_cast<unsigned char>(c)) - '0'; };
  const auto number = [&](double& value) {
    const bool negative = *at == '-';
    at += negative ? 1 : 0;
    unsigned whole = digit(*at++);
    if (whole > 9) {
      return false;
    }
    for (int more = 0; more < 2 && digit(*at) <= 9; ++more) {
      whole = whole * 10 + digit(*at++);
    }
    if (at[0] != '.' || digit(at[1]) > 9 || digit(at[2]) > 9) {
      return false;
    }
    value = static_cast<double>(whole * 100 + digit(at[1]) * 10 + digit(at[2])) / (negative ? -100.0 : 100.0);
    at += 3;
    return true;
  };
  WireSample sample;
  if (!number(sample.flow_l_min) || at[0] != ',' || at[1] != ' ') {
    return {};
  }
  at += 2;
  if (!number(sample.pressure_cmh2o)) {
    return {};
  }
  at += *at == '\r' ? 1 : 0;
  sample.length = *at == '\n' ? at + 1 - bytes : 0;
  return sample;
}

}  // namespace ventgate::adapters
