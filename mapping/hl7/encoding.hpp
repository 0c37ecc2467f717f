#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

#include "ventgate/core/base/time.hpp"

// How HL7 v2 spells text and times.
namespace ventgate::mapping {

// In the order of MSH-1 and MSH-2. We read any, and write only these.
struct Delimiters {
  char field = '|';
  char component = '^';
  char repeat = '~';
  char escape = '\\';
  char subcomponent = '&';
};

// Control bytes become \Xhh\, so that no text can end a segment or an MLLP frame.
void append_hl7_text(std::string& out, std::string_view text);
std::string escape_hl7(std::string_view text);
// `raw` must already be split at its delimiters. An escape sequence that is not known stays as it is.
std::string unescape_hl7(std::string_view raw, const Delimiters& delimiters = {});

// YYYYMMDDHHMMSS[.SSSS]+ZZZZ, with the decimals that the time needs, up to HL7's four.
void append_hl7_time(std::string& out, Instant time, std::chrono::minutes utc_offset = {});
std::string format_hl7_time(Instant time, std::chrono::minutes utc_offset = {});
// YYYYMMDDHHMM[SS[.S]][+ZZZZ]. Nothing for anything coarser, which names no moment.
std::optional<Timestamp> parse_hl7_time(std::string_view text);

}  // namespace ventgate::mapping
