#include "ventgate/gateway/app/analysis/rows.hpp"

#include <cmath>
#include <cstring>
#include <utility>

#include "ventgate/core/base/encoding.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/core/summary/columns/breath_columns.hpp"
#include "ventgate/mapping/base/escape.hpp"

namespace ventgate::gateway {
namespace {

// Writes one row's cells. Each cell's code is generated from the catalogue, so that nothing is looked up at run time.
template <RowFormat Format>
class RowCells {
 public:
  // A word, a key and its punctuation are each far shorter than the longest number.
  static constexpr std::size_t longest = breath_columns.size() * 2 * longest_value_text;

  RowCells(char* out, const Breath& breath, IsoWriter& times) : out_(out), breath_(breath), times_(times) {}

  // Each cell is followed by a comma. Returns the end.
  template <std::size_t First, std::size_t... Index>
  char* write(std::index_sequence<Index...> /*columns*/) {
    (cell<First + Index>(), ...);
    return out_;
  }

 private:
  template <std::size_t Index>
  void cell() {
    constexpr Quantity column = breath_columns[Index];
    constexpr auto read = std::get<column.source.index()>(column.source);
    put_in_json("\"");
    put_in_json(column.name);
    put_in_json("\":");
    if (!value<column.decimals>(read(breath_))) {
      put_in_json("null");
    }
    put(",");
  }

  // These return false if the breath has no such value. Words and times need no escaping.
  template <int Decimals>
  bool value(const std::optional<double>& number) {
    if (!number || !std::isfinite(*number)) {
      return false;
    }
    out_ = write_fixed<Decimals>(out_, *number);
    return true;
  }

  template <int Decimals>
  bool value(std::string_view word) {
    if (word.empty()) {
      return false;
    }
    put_in_json("\"");
    put(word);
    put_in_json("\"");
    return true;
  }

  template <int Decimals>
  bool value(const std::optional<Timestamp>& time) {
    static_assert(Decimals == 3, "IsoWriter writes milliseconds");
    if (!time) {
      return false;
    }
    put_in_json("\"");
    out_ = times_.write(out_, *time);
    put_in_json("\"");
    return true;
  }

  void put(std::string_view text) {
    std::memcpy(out_, text.data(), text.size());
    out_ += text.size();
  }

  void put_in_json(std::string_view text) {
    if constexpr (Format == RowFormat::jsonl) {
      put(text);
    }
  }

  char* out_;
  const Breath& breath_;
  IsoWriter& times_;
};

constexpr std::size_t columns_before_file = breath_columns.size() - columns::inflation.size();

template <RowFormat Format, std::size_t First, std::size_t End>
[[gnu::flatten]] void append_cells(std::string& out, const Breath& breath, IsoWriter& times) {
  std::array<char, RowCells<Format>::longest> text;
  const char* end =
      RowCells<Format>(text.data(), breath, times).template write<First>(std::make_index_sequence<End - First>{});
  out.append(text.data(), end - text.data());
}

template <RowFormat Format>
void append_row(std::string& out, const Breath& breath, IsoWriter& times, std::string_view file_cell,
                bool with_inflations) {
  if constexpr (Format == RowFormat::jsonl) {
    out += '{';
  }
  append_cells<Format, 0, columns_before_file>(out, breath, times);
  out += file_cell;
  if (with_inflations) {
    append_cells<Format, columns_before_file, breath_columns.size()>(out, breath, times);
  }
  if constexpr (Format == RowFormat::jsonl) {
    out.back() = '}';
    out += '\n';
  } else {
    out.back() = '\n';
  }
}

}  // namespace

BreathRows::BreathRows(RowFormat format, std::string_view file, bool with_inflations)
    : format_(format), with_inflations_(with_inflations) {
  const std::string name = is_utf8(file) ? std::string(file) : printable(file, file.size() * 4);
  file_cell_ = (format == RowFormat::csv ? mapping::csv_text(name) : "\"file\":" + mapping::json_text(name)) + ",";
}

std::string BreathRows::header(RowFormat format, bool with_inflations) {
  std::string line;
  for (const Quantity& column : breath_quantities().first(columns_before_file)) {
    line.append(column.name).append(",");
  }
  line += "file";
  for (const Quantity& column : std::span(columns::inflation).first(with_inflations ? columns::inflation.size() : 0)) {
    line.append(",").append(column.name);
  }
  return format == RowFormat::csv ? line + "\n" : "";
}

void BreathRows::append(std::string& out, const Breath& breath) {
  const auto append_in_format = format_ == RowFormat::csv ? append_row<RowFormat::csv> : append_row<RowFormat::jsonl>;
  append_in_format(out, breath, times_, file_cell_, with_inflations_);
}

}  // namespace ventgate::gateway
