#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ventgate/core/base/time.hpp"
#include "ventgate/gateway/platform/json/json.hpp"

// Formatting that the commands, the log and the console share.
namespace ventgate::gateway {

// "1 message", "2 messages".
std::string counted(std::int64_t count, std::string_view noun);
// Rounded down to one unit: "45 s", "12 min", "3 h", "2 d".
std::string format_age(Duration age);

// Aligns rows in columns. Foreign text is made safe for a terminal, and an empty cell shows as "-".
std::string draw_columns(const std::vector<std::vector<std::string>>& rows);

Json time_or_null(std::optional<Instant> time);
Json text_or_null(std::string_view text);

}  // namespace ventgate::gateway
