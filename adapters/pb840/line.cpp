#include "ventgate/adapters/pb840/line.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <string>

#include "ventgate/adapters/journal/lines.hpp"
#include "ventgate/core/base/text.hpp"

namespace ventgate::adapters {
namespace {

using Kind = Pb840Line::Kind;

// A time and two values, and room to tell that there are more.
struct Fields {
  std::array<std::string_view, 4> text;
  std::size_t count = 0;  // without the empty ones at the end
};

// A tab that only pads a comma, or the line, separates nothing.
char pb840_separator(std::string_view line) {
  if (line.find(';') != std::string_view::npos) {
    return ';';
  }
  const std::size_t tab = trim(line).find('\t');
  return tab == std::string_view::npos || trim(trim(line).substr(0, tab)).ends_with(',') ? ',' : '\t';
}

// A spreadsheet may have changed the separator, quoted the fields and padded the row with empty ones.
Fields split_fields(std::string_view line) {
  const char separator = pb840_separator(line);
  Fields fields;
  for (std::size_t index = 0; !line.empty(); ++index) {
    const std::size_t open = line.find_first_not_of(' ');
    const std::size_t close = open < line.size() && line[open] == '"' ? line.find('"', open + 1) : 0;
    const std::size_t end = std::min(line.find(separator, close == std::string_view::npos ? 0 : close), line.size());
    std::string_view field = trim(line.substr(0, end));
    if (field.size() >= 2 && field.front() == '"' && field.back() == '"') {
      field = trim(field.substr(1, field.size() - 2));
    }
    if (!field.empty()) {
      fields.count = std::min(index + 1, fields.text.size());
      fields.text.at(fields.count - 1) = field;
    }
    line.remove_prefix(std::min(end + 1, line.size()));
  }
  return fields;
}

// A comma that survived the splitting is a decimal mark. An exponent would be noise, not a number.
std::optional<double> parse_value(std::string_view field) {
  if (field.find_first_not_of("+-0123456789.,") != std::string_view::npos) {
    return std::nullopt;
  }
  std::string number(field);
  std::ranges::replace(number, ',', '.');
  return parse_number(number);
}

std::optional<std::uint32_t> parse_counter(std::string_view field) {
  if (!equal_ignoring_case(field.substr(0, 2), "S:")) {
    return std::nullopt;
  }
  field = trim(field.substr(2, field.find(',') == field.size() - 1 ? field.size() - 3 : field.size()));
  return parse_integer<std::uint32_t>(field);
}

Pb840Line parse_fields(std::string_view text) {
  const Fields all = split_fields(text);
  Pb840Line line{.stamp = parse_timestamp(all.text[0])};
  const auto fields = std::span(all.text).first(all.count).subspan(line.stamp ? 1 : 0);
  if (fields.empty()) {
    return line;
  }
  line.kind = Kind::damaged;
  if (fields.size() == 1 && equal_ignoring_case(fields[0], "BE")) {
    line.kind = Kind::breath_end;
  } else if (fields.size() == 2 && equal_ignoring_case(fields[0], "BS")) {
    if (const auto number = parse_counter(fields[1])) {
      line.kind = Kind::breath_start;
      line.breath_number = *number;
    }
  } else if (fields.size() == 2) {
    const auto flow = parse_value(fields[0]);
    const auto pressure = parse_value(fields[1]);
    if (flow && pressure) {
      line.kind = Kind::sample;
      line.flow_l_min = *flow;
      line.pressure_cmh2o = *pressure;
    }
  }
  return line;
}

// "BS, S:17," exactly as the wire has it.
std::optional<std::uint32_t> parse_wire_start(std::string_view text) {
  constexpr std::string_view mark = "BS, S:";
  if (!text.starts_with(mark) || !text.ends_with(',')) {
    return std::nullopt;
  }
  return parse_integer<std::uint32_t>(text.substr(mark.size(), text.size() - mark.size() - 1));
}

bool has_decimals(std::string_view number, std::size_t decimals) {
  number.remove_prefix(number.starts_with('-') ? 1 : 0);
  const std::size_t point = number.find('.');
  if (point < 1 || point > 3 || number.size() != point + 1 + decimals) {
    return false;
  }
  return std::ranges::all_of(number.substr(0, point), is_digit) &&
         std::ranges::all_of(number.substr(point + 1), is_digit);
}

// "02.50" is what is left of "102.50".
bool has_leading_zero(std::string_view number) {
  number.remove_prefix(number.starts_with('-') ? 1 : 0);
  return number.size() > 1 && number[0] == '0' && is_digit(number[1]);
}

template <class Test>
bool both_values(std::string_view sample, Test test) {
  const std::size_t comma = sample.find(',');
  return comma != std::string_view::npos && test(trim(sample.substr(0, comma))) && test(trim(sample.substr(comma + 1)));
}

}  // namespace

Pb840Line parse_pb840_line(std::string_view text) {
  if (text == "BE") {
    return {.kind = Kind::breath_end};
  }
  if (const auto number = parse_wire_start(text)) {
    return {.kind = Kind::breath_start, .breath_number = *number};
  }
  if (text.starts_with(note_prefix)) {
    return {.kind = Kind::note, .note = trim(text.substr(note_prefix.size()))};
  }
  Pb840Line line = parse_fields(text);
  if (const std::size_t marker = text.rfind("BS"); line.kind == Kind::damaged && marker != std::string_view::npos) {
    if (const Pb840Line rest = parse_fields(text.substr(marker)); rest.kind == Kind::breath_start) {
      line.kind = Kind::breath_start;
      line.breath_number = rest.breath_number;
      line.after_damage = true;
    }
  }
  return line;
}

bool has_wire_form(std::string_view sample) {
  return both_values(sample, [](std::string_view value) { return has_decimals(value, 2) && !has_leading_zero(value); });
}

// It lets a leading zero pass, because the decoder's fast path does, and the two must agree.
bool has_journal_form(std::string_view sample) {
  // A collector's replay gives nine decimals to a value that needs more than two.
  const auto is_plain = [](std::string_view value) { return has_decimals(value, 2) || has_decimals(value, 9); };
  // Older gateways gave six to a line that came with a time.
  const auto is_widened = [](std::string_view value) { return has_decimals(value, 6) && value.ends_with("0000"); };
  return both_values(sample, is_plain) || both_values(sample, is_widened);
}

bool has_cut_form(std::string_view sample) {
  const auto completes = [&](const char* ending) { return has_wire_form(std::string(sample) + ending); };
  return std::ranges::any_of(std::array{"0", "00", ".00"}, completes);
}

}  // namespace ventgate::adapters
