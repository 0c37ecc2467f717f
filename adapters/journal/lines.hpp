#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "ventgate/core/waveform/waveform.hpp"

// A settings reply within a journal: its time, a space, and its bytes with controls and % written as %XX.
namespace ventgate::adapters {

std::string format_report_note(Instant time, std::string_view raw_reply);
std::optional<DeviceReport> parse_report_note(std::string_view text);

}  // namespace ventgate::adapters
