#include "ventgate/gateway/platform/output/listing.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"

namespace ventgate::gateway {

std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string format_age(Duration age) {
  using namespace std::chrono_literals;
  age = std::max(age, Duration::zero());
  if (age < 2min) {
    return fmt::format("{} s", age / 1s);
  }
  if (age < 2h) {
    return fmt::format("{} min", age / 1min);
  }
  return age < 48h ? fmt::format("{} h", age / 1h) : fmt::format("{} d", age / 24h);
}

std::string draw_columns(const std::vector<std::vector<std::string>>& rows) {
  constexpr std::size_t longest_cell = 400;
  const auto shown = [](const std::string& cell) { return cell.empty() ? "-" : printable(cell, longest_cell); };
  std::vector<std::size_t> widths(rows.front().size());
  for (const auto& row : rows) {
    for (std::size_t i = 0; i + 1 < row.size(); ++i) {
      widths[i] = std::max(widths[i], shown(row[i]).size() + 2);
    }
  }
  std::string out;
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      out += fmt::format("{:{}}", shown(row[i]), std::max<std::size_t>(widths[i], 1));
    }
    out += '\n';
  }
  return out;
}

Json time_or_null(std::optional<Instant> time) { return time ? Json::string(format_iso(*time)) : Json{}; }

Json text_or_null(std::string_view text) { return text.empty() ? Json{} : Json::string(text); }

}  // namespace ventgate::gateway
