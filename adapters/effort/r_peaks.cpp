#include "ventgate/adapters/effort/r_peaks.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "ventgate/adapters/input/input.hpp"
#include "ventgate/adapters/table/cells.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"

namespace ventgate::adapters {
namespace {

// A lone comma between digits is a decimal mark, unless the number has a point.
std::optional<double> first_number(std::string_view line) {
  std::string whole(trim(line));
  std::ranges::replace(whole, ',', '.');
  if (const auto number = parse_number(whole)) {
    return number;
  }
  std::string cell(cell_at(split_cells(line), 0));
  std::ranges::replace(cell, ',', '.');
  return parse_number(cell);
}

}  // namespace

std::vector<double> read_r_peaks(const std::filesystem::path& file) {
  // Some weeks of beats.
  constexpr std::size_t largest = 64 << 20;
  std::string text;
  try {
    const auto input = decoded_input(file_input(file), [](const std::string&) {});
    for (std::string_view bytes = input->next(); !bytes.empty(); bytes = input->next()) {
      text += bytes;
      if (text.size() > largest) {
        throw InputFault("is over the limit of 64 MiB");
      }
    }
  } catch (const InputFault& fault) {
    throw Error(ErrorKind::input, file.string() + ": " + fault.what());
  }
  return parse_r_peaks(text, file.string());
}

std::vector<double> parse_r_peaks(std::string_view text, const std::string& file) {
  std::vector<double> peaks_s;
  int number = 0;
  for (const std::string_view line : split(text, text.find('\n') == std::string::npos ? '\r' : '\n')) {
    ++number;
    const auto time_s = first_number(line);
    if (time_s && (peaks_s.empty() || *time_s > peaks_s.back())) {
      peaks_s.push_back(*time_s);
    } else if (!peaks_s.empty() && !split_cells(trim(line)).empty()) {
      throw Error(ErrorKind::input, fmt::format("{}:{}: {} is not a time after the last R peak, {} s", file, number,
                                                quote(line), peaks_s.back()));
    }
  }
  const double beat_s =
      peaks_s.size() < 2 ? 0 : (peaks_s.back() - peaks_s.front()) / static_cast<double>(peaks_s.size() - 1);
  if (beat_s < 0.2 || beat_s > 3) {
    throw Error(ErrorKind::input, fmt::format("{}: {} times, {:.3g} apart, are no heartbeat; give R peaks in seconds",
                                              file, peaks_s.size(), beat_s));
  }
  return peaks_s;
}

}  // namespace ventgate::adapters
