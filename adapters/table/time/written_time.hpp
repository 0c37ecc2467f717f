#pragma once

#include <optional>
#include <string_view>

#include "ventgate/adapters/recording/options.hpp"
#include "ventgate/core/base/time.hpp"

namespace ventgate::adapters {

// Spreadsheets count days from here.
constexpr Instant excel_day_zero = std::chrono::sys_days{std::chrono::year{1899} / 12 / 30};

// A time of day, with or without a date before it.
struct WrittenTime {
  std::string_view date;  // empty if there is none
  Duration time_of_day{};
  std::optional<Duration> utc_offset;
};

// Reads 17:05:43.745, 17:05:43:745, 5:05:43 PM and 05:43.7, each after any date and before any offset.
std::optional<WrittenTime> parse_written_time(std::string_view text);

// Midnight of a date such as 2026-01-28, 28.01.2026, 28 Jan 2026 or 28/01/26. Nothing if it is no date, or if it
// could be two and no order is given.
std::optional<Instant> parse_date(std::string_view text, std::optional<DateOrder> order);

// The moment that a count of days stands for in Excel or MATLAB. Nothing unless it is from 1990 to 2199.
std::optional<Instant> date_of_day_number(Duration count);

}  // namespace ventgate::adapters
