#pragma once

#include <optional>
#include <string_view>

#include "ventgate/adapters/recording/options.hpp"
#include "ventgate/core/base/time.hpp"

namespace ventgate::adapters {

// When a terminal program received a line.
struct LineStamp {
  enum class Kind { elapsed, time_of_day, local_date, utc_date };

  Kind kind = Kind::elapsed;
  Duration time{};  // with a date, since 1970

  [[nodiscard]] bool dated() const { return kind >= Kind::local_date; }
};

struct StampedLine {
  LineStamp stamp;
  std::string_view text;           // what the device sent
  bool set_apart = false;          // by brackets or an arrow, so that it cannot be a table's first column
  std::string_view doubtful_date;  // one that could be two, and was left out
};

// Reads the stamps that docs/reference/recordings.md lists. Nothing if the line starts with none.
std::optional<StampedLine> split_stamp(std::string_view line, std::optional<DateOrder> order);

// The time in the line with which PuTTY opens each session of a log.
std::optional<Timestamp> parse_putty_header(std::string_view line);

}  // namespace ventgate::adapters
