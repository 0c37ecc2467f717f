#include "ventgate/adapters/table/time/written_time.hpp"

#include <algorithm>
#include <array>

#include "ventgate/core/base/text.hpp"

namespace ventgate::adapters {
namespace {

using namespace std::chrono_literals;

struct DigitRun {
  int value = 0;
  std::size_t length = 0;
};

DigitRun take_digits(std::string_view& text, std::size_t most) {
  DigitRun run;
  for (; run.length < most && !text.empty() && is_digit(text.front()); ++run.length, text.remove_prefix(1)) {
    run.value = run.value * 10 + (text.front() - '0');
  }
  return run;
}

bool take_one_of(std::string_view& text, std::string_view marks) {
  const bool found = !text.empty() && marks.find(text.front()) != std::string_view::npos;
  text.remove_prefix(found ? 1 : 0);
  return found;
}

Duration take_fraction(std::string_view& text) {
  Duration fraction{};
  for (int weight = 100'000; !text.empty() && is_digit(text.front()); weight /= 10, text.remove_prefix(1)) {
    fraction += Duration{(text.front() - '0') * weight};
  }
  return fraction;
}

std::optional<Duration> take_time_of_day(std::string_view& text) {
  const DigitRun first = take_digits(text, 2);
  const DigitRun second = take_one_of(text, ":") ? take_digits(text, 2) : DigitRun{};
  if (first.length == 0 || second.length != 2 || second.value > 59) {
    return std::nullopt;
  }
  // Minutes and seconds, as a spreadsheet shows a time with a fraction.
  if (take_one_of(text, ".,")) {
    return first.value * 1min + second.value * 1s + take_fraction(text);
  }
  const DigitRun third = take_one_of(text, ":") ? take_digits(text, 2) : DigitRun{0, 2};
  if (third.length != 2 || third.value > 59 || first.value > 23) {
    return std::nullopt;
  }
  const Duration time = first.value * 1h + second.value * 1min + third.value * 1s;
  if (take_one_of(text, ":")) {
    return time + take_digits(text, 3).value * 1ms;
  }
  return take_one_of(text, ".,") ? time + take_fraction(text) : time;
}

// AM, PM or an offset from UTC.
bool apply_suffix(std::string_view text, WrittenTime& time) {
  const bool afternoon = equal_ignoring_case(text, "pm");
  if (afternoon || equal_ignoring_case(text, "am")) {
    time.time_of_day = time.time_of_day % 12h + (afternoon ? 12h : 0h);
    return true;
  }
  if (equal_ignoring_case(text, "z") || equal_ignoring_case(text, "utc")) {
    time.utc_offset = 0s;
    return true;
  }
  const int sign = text.starts_with('-') ? -1 : 1;
  if (take_one_of(text, "+-")) {
    const DigitRun hours = take_digits(text, 2);
    take_one_of(text, ":");
    time.utc_offset = sign * (hours.value * 1h + take_digits(text, 2).value * 1min);
    return hours.length == 2 && hours.value <= 14 && text.empty();
  }
  return text.empty();
}

// Gives a length of 0, which no number has.
std::optional<DigitRun> take_month_name(std::string_view& text) {
  constexpr std::string_view names = "jan feb mar apr may jun jul aug sep oct nov dec ";
  const std::size_t at = names.find(lower_case(text.substr(0, 3)) + " ");
  if (at == std::string_view::npos || at % 4 != 0) {
    return std::nullopt;
  }
  text.remove_prefix(std::min(text.find_first_of(" -/.,"), text.size()));
  return DigitRun{static_cast<int>(at / 4) + 1, 0};
}

std::optional<Instant> date_in_order(const std::array<DigitRun, 3>& parts, DateOrder order) {
  const DigitRun& year = parts[order == DateOrder::year_first ? 0 : 2];
  const DigitRun& month = parts[order == DateOrder::month_first ? 0 : 1];
  const DigitRun& day = parts[order == DateOrder::day_first ? 0 : order == DateOrder::month_first ? 1 : 2];
  if ((year.length != 2 && year.length != 4) || day.length == 0 || day.length > 2) {
    return std::nullopt;
  }
  return from_civil({year.value + (year.length == 2 ? 2000 : 0), month.value, day.value});
}

}  // namespace

std::optional<WrittenTime> parse_written_time(std::string_view text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos) {
    const auto stamp = parse_timestamp(text);
    return stamp && !stamp->zoned
               ? std::optional{WrittenTime{text.substr(0, 10), stamp->time - floor<std::chrono::days>(stamp->time)}}
               : std::nullopt;
  }
  const std::size_t before = text.find_last_of(" Tt", colon);
  WrittenTime written;
  if (before != std::string_view::npos) {
    written.date = trim(text.substr(0, before));
    text.remove_prefix(before + 1);
  }
  const auto time_of_day = take_time_of_day(text);
  written.time_of_day = time_of_day.value_or(0s);
  return time_of_day && apply_suffix(trim(text), written) ? std::optional{written} : std::nullopt;
}

std::optional<Instant> parse_date(std::string_view text, std::optional<DateOrder> order) {
  const bool dotted = text.find('.') != std::string_view::npos;
  std::array<DigitRun, 3> parts;
  for (DigitRun& part : parts) {
    const auto read = !text.empty() && is_digit(text.front()) ? take_digits(text, 4) : take_month_name(text);
    if (!read) {
      return std::nullopt;
    }
    part = *read;
    while (take_one_of(text, " -/.,")) {
    }
  }
  if (!text.empty()) {
    return std::nullopt;
  }
  if (parts[0].length == 4) {
    return date_in_order(parts, DateOrder::year_first);
  }
  // Where dots part a date, the day comes first.
  if (order || (dotted && parts[2].length == 4)) {
    return date_in_order(parts, order.value_or(DateOrder::day_first));
  }
  std::optional<Instant> only;
  for (const DateOrder each : {DateOrder::day_first, DateOrder::month_first, DateOrder::year_first}) {
    const auto date = date_in_order(parts, each);
    if (date && only && date != only) {
      return std::nullopt;
    }
    only = date ? date : only;
  }
  return only;
}

// The two counts are 1,900 years apart, so only one of them can give a date of our time.
std::optional<Instant> date_of_day_number(Duration count) {
  using std::chrono::sys_days;
  constexpr Instant matlab_day_zero = sys_days{std::chrono::year{-1} / 12 / 31};
  for (const Instant day_zero : {excel_day_zero, matlab_day_zero}) {
    // The digits of a day number end a few microseconds off.
    const Instant time = round<std::chrono::milliseconds>(day_zero + count);
    if (time >= sys_days{1990y / 1 / 1} && time < sys_days{2200y / 1 / 1}) {
      return time;
    }
  }
  return std::nullopt;
}

}  // namespace ventgate::adapters
