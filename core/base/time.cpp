#include "ventgate/core/base/time.hpp"

#include <algorithm>
#include <array>

#include "ventgate/core/base/text.hpp"

namespace ventgate {
namespace {

namespace chrono = std::chrono;

struct DurationUnit {
  std::string_view name;
  Duration length;
};

constexpr std::array<DurationUnit, 6> duration_units{{{"d", chrono::days{1}},
                                                      {"h", chrono::hours{1}},
                                                      {"min", chrono::minutes{1}},
                                                      {"m", chrono::minutes{1}},
                                                      {"s", chrono::seconds{1}},
                                                      {"ms", chrono::milliseconds{1}}}};

// -1 unless `count` digits stand at `offset`.
int digits_at(std::string_view text, std::size_t offset, std::size_t count) {
  if (offset + count > text.size()) {
    return -1;
  }
  int value = 0;
  for (const char c : text.substr(offset, count)) {
    if (!is_digit(c)) {
      return -1;
    }
    value = value * 10 + (c - '0');
  }
  return value;
}

void put_digits(char* out, int count, int value) {
  for (int i = count - 1; i >= 0; --i, value /= 10) {
    out[i] = static_cast<char>('0' + value % 10);
  }
}

std::optional<Duration> parse_utc_offset(std::string_view text) {
  if (text == "Z" || text == "z") {
    return Duration::zero();
  }
  const bool has_colon = text.size() == 6 && text[3] == ':';
  if ((text.size() != 5 && !has_colon) || (text[0] != '+' && text[0] != '-')) {
    return std::nullopt;
  }
  const int hours = digits_at(text, 1, 2);
  const int minutes = digits_at(text, text.size() - 2, 2);
  if (hours < 0 || hours > 14 || minutes < 0 || minutes > 59) {
    return std::nullopt;
  }
  return chrono::minutes{(text[0] == '-' ? -1 : 1) * (hours * 60 + minutes)};
}

}  // namespace

CivilTime to_civil(Instant time) {
  const auto day = chrono::floor<chrono::days>(time);
  const chrono::year_month_day date{day};
  const chrono::hh_mm_ss clock{time - day};
  return {static_cast<int>(date.year()),
          static_cast<int>(static_cast<unsigned>(date.month())),
          static_cast<int>(static_cast<unsigned>(date.day())),
          static_cast<int>(clock.hours().count()),
          static_cast<int>(clock.minutes().count()),
          static_cast<int>(clock.seconds().count()),
          static_cast<int>(clock.subseconds().count())};
}

std::optional<Instant> from_civil(const CivilTime& civil) {
  const auto within = [](int value, int low, int high) { return value >= low && value <= high; };
  if (!within(civil.year, 1, 9999) || !within(civil.month, 1, 12) || !within(civil.day, 1, 31) ||
      !within(civil.hour, 0, 23) || !within(civil.minute, 0, 59) || !within(civil.second, 0, 59) ||
      !within(civil.microsecond, 0, 999'999)) {
    return std::nullopt;
  }
  const auto date = chrono::year{civil.year} / civil.month / civil.day;
  if (!date.ok()) {
    return std::nullopt;
  }
  return chrono::sys_days{date} + chrono::hours{civil.hour} + chrono::minutes{civil.minute} +
         chrono::seconds{civil.second} + Duration{civil.microsecond};
}

void append_iso(std::string& out, Timestamp stamp, int decimals) {
  const CivilTime civil = to_civil(stamp.time);
  auto text = std::to_array("0000-00-00T00:00:00.000000");
  put_digits(text.data(), 4, civil.year);
  put_digits(&text[5], 2, civil.month);
  put_digits(&text[8], 2, civil.day);
  put_digits(&text[11], 2, civil.hour);
  put_digits(&text[14], 2, civil.minute);
  put_digits(&text[17], 2, civil.second);
  put_digits(&text[20], 6, civil.microsecond);
  out.append(text.data(), decimals > 0 ? 20 + std::min(decimals, 6) : 19);
  if (stamp.zoned) {
    out += 'Z';
  }
}

std::string format_iso(Timestamp stamp, int decimals) {
  std::string text;
  append_iso(text, stamp, decimals);
  return text;
}

std::optional<Timestamp> parse_timestamp(std::string_view text) {
  if (text.size() < 19 || text[4] != '-' || text[7] != '-') {
    return std::nullopt;
  }
  const std::string separators{text[10], text[13], text[16]};
  if (separators != "T::" && separators != "t::" && separators != " ::" && separators != "---") {
    return std::nullopt;
  }
  CivilTime civil{digits_at(text, 0, 4),  digits_at(text, 5, 2),  digits_at(text, 8, 2),
                  digits_at(text, 11, 2), digits_at(text, 14, 2), digits_at(text, 17, 2)};
  text.remove_prefix(19);
  if (text.size() > 1 && text[0] == '.' && is_digit(text[1])) {
    text.remove_prefix(1);
    for (int weight = 100'000; !text.empty() && is_digit(text[0]); weight /= 10, text.remove_prefix(1)) {
      civil.microsecond += (text[0] - '0') * weight;
    }
  }
  const auto time = from_civil(civil);
  if (!time) {
    return std::nullopt;
  }
  if (text.empty()) {
    return Timestamp{*time, false};
  }
  const auto offset = parse_utc_offset(trim(text));
  return offset ? std::optional{Timestamp{*time - *offset, true}} : std::nullopt;
}

std::optional<Duration> parse_duration(std::string_view text) {
  constexpr double longest_s = 100.0 * 365 * 86'400;
  const std::size_t split = std::min(text.find_first_not_of("0123456789."), text.size());
  const auto count = parse_number(text.substr(0, split));
  const std::string_view name = trim(text.substr(split));
  for (const DurationUnit& unit : duration_units) {
    if (count && name == unit.name && *count * to_seconds(unit.length) <= longest_s) {
      return from_seconds(*count * to_seconds(unit.length));
    }
  }
  return std::nullopt;
}

std::string format_duration(Duration duration) {
  for (const DurationUnit& unit : duration_units) {
    if (std::chrono::abs(duration) >= unit.length && duration % unit.length == Duration::zero()) {
      return std::to_string(duration / unit.length).append(unit.name);
    }
  }
  return format_fixed(to_seconds(duration), duration == Duration::zero() ? 0 : 6) + "s";
}

}  // namespace ventgate
