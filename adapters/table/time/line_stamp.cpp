#include "ventgate/adapters/table/time/line_stamp.hpp"

#include <algorithm>
#include <string>

#include "ventgate/adapters/table/time/written_time.hpp"
#include "ventgate/core/base/text.hpp"

namespace ventgate::adapters {
namespace {

std::size_t leading_digits(std::string_view text) { return std::ranges::find_if_not(text, is_digit) - text.begin(); }

// In a shape, 9 stands for any digit.
bool take_shape(std::string_view& text, std::string_view shape) {
  const auto fits = [](char c, char wanted) { return wanted == '9' ? is_digit(c) : c == wanted; };
  const bool found = std::ranges::equal(text.substr(0, shape.size()), shape, fits);
  text.remove_prefix(found ? shape.size() : 0);
  return found;
}

bool take_any_shape(std::string_view& text, std::initializer_list<std::string_view> shapes) {
  return std::ranges::any_of(shapes, [&](std::string_view shape) { return take_shape(text, shape); });
}

// A comma may also part the stamp from a value, so it starts a fraction only where the stamp plainly ends after it.
void skip_fraction(std::string_view& text) {
  const std::size_t digits = text.empty() ? 0 : leading_digits(text.substr(1));
  if (digits == 0) {
    return;
  }
  const bool ends = text.size() == digits + 1 || text[digits + 1] == ' ' || text[digits + 1] == '\t';
  if (text[0] == '.' || (digits >= 3 && ends && (text[0] == ',' || text[0] == ':'))) {
    text.remove_prefix(digits + 1);
  }
}

// "Mar 14" in any language, as `ts` writes it, or Tera Term's count of days.
bool is_day_without_year(std::string_view date) {
  const std::size_t space = date.find(' ');
  const std::string_view day = space == std::string_view::npos ? date : trim(date.substr(space));
  return day.size() <= 2 && leading_digits(day) == day.size() && (day == date || !is_digit(date[0]));
}

bool could_be_date(std::string_view date) {
  return parse_date(date, DateOrder::day_first) || parse_date(date, DateOrder::month_first) ||
         parse_date(date, DateOrder::year_first);
}

std::optional<StampedLine> take_clock_stamp(std::string_view text, std::optional<DateOrder> order) {
  constexpr std::size_t furthest_colon = 32;
  const bool has_weekday = take_any_shape(text, {"Mon ", "Tue ", "Wed ", "Thu ", "Fri ", "Sat ", "Sun "});
  const std::size_t colon = text.substr(0, furthest_colon).find(':');
  std::string_view rest = text.substr(std::min(colon, text.size()));
  if (!take_shape(rest, ":99:99")) {
    return std::nullopt;
  }
  skip_fraction(rest);
  take_any_shape(rest, {" AM", " PM", " UTC", "Z", "+99:99", "-99:99", "+9999", "-9999", " +99:99", " -99:99"});
  const std::size_t hour = text.substr(0, colon).find_last_not_of("0123456789") + 1;
  const auto written = parse_written_time(text.substr(hour, text.size() - rest.size() - hour));
  if (!written) {
    return std::nullopt;
  }
  const std::string_view date = text.substr(0, text.substr(0, hour).find_last_not_of(" \t,_-T") + 1);
  std::string whole_date(date);
  // C's ctime puts the year last.
  if (const std::string_view year = rest.substr(0, 5);
      has_weekday && is_day_without_year(date) && take_shape(rest, " 9999")) {
    whole_date += year;
  }
  StampedLine line{.stamp = {LineStamp::Kind::time_of_day, written->time_of_day}, .text = rest};
  if (const auto midnight = parse_date(whole_date, order)) {
    line.stamp.kind = written->utc_offset ? LineStamp::Kind::utc_date : LineStamp::Kind::local_date;
    line.stamp.time += midnight->time_since_epoch() - written->utc_offset.value_or(Duration{});
  } else if (could_be_date(date)) {
    line.doubtful_date = date;
  } else if (!is_day_without_year(date)) {
    return std::nullopt;
  }
  return line;
}

// Seconds since 1970 or since the log began. Outside brackets they need more digits than a ventilator's values have.
std::optional<StampedLine> take_number_stamp(std::string_view text, bool bracketed) {
  constexpr double year_2001_s = 1e9;
  constexpr double year_2286_s = 1e10;
  const std::size_t whole = leading_digits(text);
  const std::size_t decimals = text.substr(whole).starts_with('.') ? leading_digits(text.substr(whole + 1)) : 0;
  const std::size_t length = whole + (decimals > 0 ? decimals + 1 : 0);
  double seconds = parse_number(text.substr(0, length)).value_or(-1);
  if (whole == 13) {
    seconds /= 1000;
  }
  const bool dated = seconds >= year_2001_s;
  if (seconds < 0 || seconds >= year_2286_s || (!dated && decimals < (bracketed ? 1 : 3))) {
    return std::nullopt;
  }
  return StampedLine{.stamp = {dated ? LineStamp::Kind::utc_date : LineStamp::Kind::elapsed, from_seconds(seconds)},
                     .text = text.substr(length)};
}

std::optional<StampedLine> take_stamp(std::string_view text, bool bracketed, std::optional<DateOrder> order) {
  const auto line = take_clock_stamp(text, order);
  return line ? line : take_number_stamp(text, bracketed);
}

void skip_spaces(std::string_view& text) { text.remove_prefix(std::min(text.find_first_not_of(' '), text.size())); }

}  // namespace

std::optional<StampedLine> split_stamp(std::string_view line, std::optional<DateOrder> order) {
  constexpr std::size_t longest_stamp = 64;
  skip_spaces(line);
  const std::size_t bracket = line.empty() ? std::string_view::npos : std::string_view("[(<").find(line[0]);
  const bool bracketed = bracket != std::string_view::npos;
  const bool enclosed = bracketed || line.starts_with('"');
  const std::size_t close =
      enclosed ? line.substr(0, longest_stamp).find(bracketed ? std::string_view("])>")[bracket] : '"', 1) : 0;
  if (close == std::string_view::npos) {
    return std::nullopt;
  }
  auto stamped = take_stamp(enclosed ? trim(line.substr(1, close - 1)) : line, bracketed, order);
  // grabserial adds the time since the line before.
  if (!stamped || (enclosed && stamped->text.find_first_not_of(" +.0123456789") != std::string_view::npos)) {
    return std::nullopt;
  }
  std::string_view rest = enclosed ? line.substr(close + 1) : stamped->text;
  const bool arrow = take_any_shape(rest, {" ->", " [RX] - "});
  if (!arrow && !take_any_shape(rest, {",", ";", "\t", ":", ">", "|", " |", " - ", " "}) && !bracketed &&
      !rest.empty()) {
    return std::nullopt;
  }
  skip_spaces(rest);
  stamped->text = rest;
  stamped->set_apart = bracketed || arrow;
  return stamped;
}

std::optional<Timestamp> parse_putty_header(std::string_view line) {
  constexpr std::string_view mark = "=~= PuTTY log ";
  const std::size_t at = line.find(mark);
  const auto stamped = at == std::string_view::npos ? std::nullopt : split_stamp(line.substr(at + mark.size()), {});
  return stamped && stamped->stamp.dated() ? std::optional{Timestamp{Instant{stamped->stamp.time}}} : std::nullopt;
}

}  // namespace ventgate::adapters
