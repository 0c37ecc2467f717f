#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "ventgate/core/base/time.hpp"

namespace ventgate::adapters {

constexpr double pb840_rate_hz = 50;

// Starts the lines that ventgate adds to a stream. No ventilator sends them.
constexpr std::string_view note_prefix = "# ventgate ";
// The breaths after this note are not a patient's. In a journal it holds for one breath.
constexpr std::string_view simulated_note = "simulated";
// The notes of a journal, each with a word or more after it. docs/reference/journal.md has the format.
constexpr std::string_view journal_note = "journal";
constexpr std::string_view journal_format = "1";
constexpr std::string_view gap_note = "gap";
constexpr std::string_view untimed_note = "untimed";
constexpr std::string_view report_note = "report";
constexpr std::string_view end_note = "end";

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
