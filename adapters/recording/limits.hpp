#pragma once

#include <cstddef>
#include <cstdint>

// What a recording may ask of memory and time. docs/reference/recordings.md lists these.
namespace ventgate::adapters {

constexpr double lowest_rate_hz = 10;  // slower signals cannot show the shape of a breath
constexpr double highest_rate_hz = 10'000;
constexpr double most_values_a_second = 200'000;  // over all signals
constexpr std::size_t most_columns = 256;
constexpr std::size_t longest_text_line = 32 << 10;
constexpr std::size_t longest_format_search = 4 << 20;
constexpr std::size_t largest_edf_record = 16 << 20;
constexpr std::size_t most_folder_entries = 100'000;

// Recordings pack about 4 to 1, and a flat line in a table with a time column about 15 to 1.
constexpr std::uint64_t highest_gzip_ratio = 200;
constexpr std::uint64_t gzip_ratio_applies_from = 32 << 20;

}  // namespace ventgate::adapters
