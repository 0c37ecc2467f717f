#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "ventgate/core/waveform/waveform.hpp"

// Writes and recognises the lines of a journal: a PB840's own text, with times and notes added. The format is in
// docs/reference/formats.md. Every line that is written here has its line feed.
namespace ventgate::adapters {

constexpr std::string_view journal_format = "1";
// A note is this prefix, which no ventilator sends, then one of the words below, and perhaps a detail.
constexpr std::string_view note_prefix = "# ventgate ";
constexpr std::string_view journal_note = "journal";
constexpr std::string_view simulated_note = "simulated";
constexpr std::string_view gap_note = "gap";
constexpr std::string_view arrival_note = "read";
constexpr std::string_view untimed_note = "untimed";
constexpr std::string_view report_note = "report";
constexpr std::string_view receipt_note = "received";
constexpr std::string_view end_note = "end";
constexpr std::string_view breath_end_line = "BE\n";

std::string note_line(std::string_view word, std::string_view detail = {});
// The first line of each journal file.
inline std::string journal_header() { return note_line(journal_note, journal_format); }
inline std::string gap_line(std::string_view cause) { return note_line(gap_note, cause); }
std::string report_line(Instant time, std::string_view raw_reply);
std::string receipt_line(std::string_view collector, std::string_view position, bool overlapping);
std::string damage_line(std::string_view text);
// A time without a zone is written with hyphens throughout, as capture tools write it.
std::string time_line(Timestamp stamp);
// 2030-01-05-10-14-00.000000Z, which can also name a file on any file system.
std::string hyphenated(Timestamp stamp);
std::string breath_start_lines(std::uint32_t number, bool simulated);
// A value has two decimals, or `most_decimals` if two would round it.
void append_sample(std::string& out, double flow_l_min, double pressure_cmh2o, int most_decimals = 2);

// These take the detail of their note, and return nothing if it is damaged.
std::optional<Duration> parse_arrival(std::string_view detail);
std::optional<DeviceReport> parse_report(std::string_view detail);

// What code that copies a journal without decoding it needs to know about a line, which has no line feed.
struct LineClass {
  std::optional<Instant> time;
  bool is_header = false;
  bool starts_breath = false;
  bool marks_simulated = false;
  bool ends_recording = false;
  // It might be read as a newer journal's header, which stops the decoder, or as a receipt, which misleads a restart.
  bool could_mislead = false;
};
LineClass classify_line(std::string_view line);

// Skips to where the simulator's next breath begins.
std::string_view from_next_simulated_breath(std::string_view lines);

}  // namespace ventgate::adapters
