#include "ventgate/adapters/table/delimited.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include <fmt/format.h>

#include "ventgate/adapters/recording/limits.hpp"
#include "ventgate/adapters/signals/prefix.hpp"
#include "ventgate/adapters/table/sample_table.hpp"
#include "ventgate/adapters/table/time/written_time.hpp"
#include "ventgate/core/base/text.hpp"

namespace ventgate::adapters {
namespace {

// The header must be among these. The last few show what a row of samples looks like.
constexpr std::size_t lines_to_search = 256;
constexpr std::size_t typical_lines = 32;
constexpr std::size_t most_header_lines = 3;

using Lines = std::span<const NumberedLine>;

bool is_value(std::string_view cell) { return looks_like_number(cell) || parse_written_time(cell); }

bool is_signal(const Label& label) { return label.role >= Role::flow && label.role != Role::breath; }

// A title may mention flow, so it takes two known names, or the one that the user gave.
bool names_signals(Cells cells, const RecordingOptions& options) {
  if (cells.size() > most_columns) {
    return true;
  }
  if (std::ranges::all_of(cells, is_value)) {
    return cells.size() > 1 && parse_number(options.flow.column);
  }
  std::vector<Label> labels(cells.size());
  std::ranges::transform(cells, labels.begin(), [](auto cell) { return is_value(cell) ? Label{} : parse_label(cell); });
  read_behind_prefixes(labels);
  int signals = 0;
  int times = 0;
  for (const Label& label : labels) {
    signals += is_signal(label) && !(label.unit.empty() && options.flow.unit.empty()) ? 1 : 0;
    signals += is_named(label, options.flow.column) ? 2 : 0;
    times += label.role == Role::time ? 1 : 0;
  }
  return signals > 0 && signals + times > 1;
}

bool is_table_header(std::string_view line, const RecordingOptions& options) {
  // Binary data is not worth taking apart.
  if (std::ranges::any_of(line, [](char c) { return static_cast<unsigned char>(c) < '\t'; })) {
    return false;
  }
  if (const auto stamped = split_stamp(line, options.date_order); stamped && stamped->set_apart) {
    line = stamped->text;
  }
  // A bar may end a device's prefix instead.
  const char separator = separator_of(line);
  return names_signals(split_cells(line, separator), options) ||
         (separator == '|' && names_signals(split_cells(line, ','), options));
}

// A time at the start of each row is the table's own, unless it is set apart or stands before the header too.
bool has_line_stamps(Lines lines, const RecordingOptions& options) {
  std::size_t set_apart = 0;
  bool after_stamped_header = false;
  for (const NumberedLine& line : lines) {
    const auto stamped = split_stamp(line.text, options.date_order);
    if (stamped && after_stamped_header) {
      return true;
    }
    set_apart += stamped && stamped->set_apart ? 1 : 0;
    after_stamped_header = stamped && !std::ranges::any_of(split_cells(stamped->text), is_value) &&
                           is_table_header(stamped->text, options);
  }
  return 2 * set_apart > lines.size();
}

template <class Value>
Value commonest(Lines lines, const std::function<Value(std::string_view)>& value_of) {
  std::map<Value, int> counts;
  Value best{};
  for (const NumberedLine& line : lines) {
    const Value value = value_of(line.text);
    best = ++counts[value] >= counts[best] ? value : best;
  }
  return best;
}

std::size_t values_in(std::string_view line, char separator) {
  return std::ranges::count_if(split_cells(line, separator), is_value);
}

// Names may run over several lines, as when the units have a row of their own.
std::vector<Label> labels_of(Lines header, char separator) {
  std::vector<std::string> texts;
  for (const NumberedLine& line : header) {
    std::string_view text = line.text;
    if (text.starts_with("# ") && separator == ' ') {
      text.remove_prefix(2);
    }
    std::size_t column = 0;
    for (const std::string_view cell : split_cells(text, separator)) {
      const bool unit_of_last = separator == ' ' && column > 0 && cell.find_first_of("([") == 0;
      column = std::min(column + (unit_of_last ? 0 : 1), most_columns + 1);
      texts.resize(std::max(texts.size(), column));
      texts[column - 1].append(" ").append(cell);
    }
  }
  std::vector<Label> labels(texts.size());
  std::ranges::transform(texts, labels.begin(), parse_label);
  read_behind_prefixes(labels);
  return labels;
}

std::size_t merit_of(std::span<const Label> labels, const RecordingOptions& options) {
  std::size_t merit = 0;
  for (const Label& label : labels) {
    merit += label.role != Role::other || is_named(label, options.flow.column) ? 2 : 0;
    merit += label.unit.empty() ? 0 : 1;
  }
  return merit;
}

struct Header {
  std::vector<Label> columns;  // none if the table has no header
  std::uint64_t line = 0;
  std::size_t first_row = 0;  // among the lines
};

// A title or settings above it can look like a header or like rows, so the lines that name the most signals win.
Header find_header(Lines lines, char separator, std::size_t values, const RecordingOptions& options) {
  const auto is_row = [&](const NumberedLine& line) { return 2 * values_in(line.text, separator) > values; };
  const std::size_t first_row = std::ranges::find_if(lines, is_row) - lines.begin();
  Header header{.first_row = first_row};
  std::pair<std::size_t, bool> best;
  for (std::size_t end = 1; end < lines.size(); ++end) {
    for (std::size_t count = 1; count <= std::min(end, most_header_lines) && !is_row(lines[end - count]); ++count) {
      auto labels = labels_of(lines.subspan(end - count, count), separator);
      const std::pair merit{merit_of(labels, options) + (labels.size() >= values ? 1 : 0), is_row(lines[end])};
      if (merit > best && (merit.first > 2 || (merit.first > 0 && end == first_row))) {
        best = merit;
        header = {std::move(labels), lines[end - count].number, end};
      }
    }
  }
  return header;
}

class DelimitedDecoder final : public TextDecoder {
 public:
  explicit DelimitedDecoder(DecoderContext& context) : TextDecoder(context), stream_(context) {}

 private:
  void take_line(std::string_view line, std::uint64_t number) override {
    if (table_ && !stamped_) {
      table_->add_row(line, number);
      return;
    }
    if (table_) {
      if (const auto row = without_stamp({std::string(line), number})) {
        table_->add_row(row->text, number, row->stamp);
      }
      return;
    }
    if (top_.empty() && line.starts_with("PK\x03\x04")) {
      context().refuse(0, "a ZIP archive or a spreadsheet cannot be read; unpack it, or save it as CSV");
    }
    top_.push_back({std::string(line), number});
    if (top_.size() == lines_to_search) {
      open_table();
    }
  }

  void take_end() override {
    if (top_.empty() && !table_) {
      context().refuse(0, "the file is empty");
    }
    if (!table_) {
      open_table();
    }
    table_->finish();
    stream_.send(StreamEnd{});
  }

  // Nothing if the line held only a stamp.
  std::optional<NumberedLine> without_stamp(const NumberedLine& line) {
    const auto stamped = split_stamp(line.text, context().options.date_order);
    if (!stamped) {
      return line;
    }
    if (!stamped->doubtful_date.empty() && !std::exchange(noted_date_, true)) {
      note_doubtful_date(context(), stamped->doubtful_date);
    }
    return stamped->text.empty() ? std::nullopt
                                 : std::optional{NumberedLine{std::string(stamped->text), line.number, stamped->stamp}};
  }

  void take_off_stamps() {
    for (const NumberedLine& line : std::exchange(top_, {})) {
      if (auto plain = without_stamp(line)) {
        top_.push_back(std::move(*plain));
      }
    }
    if (top_.empty()) {
      context().refuse(0, "no waveform: the lines hold nothing but time stamps");
    }
  }

  void open_table() {
    stamped_ = has_line_stamps(top_, context().options);
    if (stamped_) {
      take_off_stamps();
    }
    const Lines typical = Lines(top_).last(std::min(typical_lines, (top_.size() + 1) / 2));
    const char separator = commonest<char>(typical, separator_of);
    const auto values = commonest<std::size_t>(typical, [&](auto line) { return values_in(line, separator); });
    if (values == 0) {
      const bool header = is_table_header(top_.back().text, context().options);
      context().refuse(header ? top_.back().number : top_.front().number,
                       header ? "no waveform: no row follows the header"
                              : "not a ventilator recording: it starts with " + quote(top_.front().text));
    }
    Header header = find_header(top_, separator, values, context().options);
    TableLayout layout{.separator = separator, .columns = std::move(header.columns), .header_line = header.line};
    const NumberedLine& first_row = top_[header.first_row];
    if (layout.columns.empty()) {
      number_columns(layout, first_row, values);
    }
    const std::size_t cells = separator == ' ' ? split_cells(typical.front().text, ' ').size() : layout.columns.size();
    if (values > layout.columns.size() || cells != layout.columns.size()) {
      context().refuse(first_row.number,
                       fmt::format("rows hold {} values, but the header names {} columns; if the separator also stands "
                                   "within names or numbers, save the file with tabs",
                                   std::max(values, separator == ' ' ? cells : 0), layout.columns.size()));
    }
    table_.emplace(std::move(layout), stream_, context());
    for (const NumberedLine& line : Lines(top_).subspan(header.first_row)) {
      table_->add_row(line.text, line.number, line.stamp);
    }
    top_ = {};
  }

  void number_columns(TableLayout& layout, const NumberedLine& row, std::size_t values) const {
    const RecordingOptions& options = context().options;
    const auto cells = split_cells(row.text, layout.separator);
    if (options.flow.column.empty() && options.emg.column.empty() && options.ecg.column.empty()) {
      const bool named_values = values < cells.size() && std::ranges::count_if(cells, looks_like_number) < 2;
      context().refuse(
          row.number, named_values
                          ? "no waveform: each row holds one named value, as in a log of measurements"
                          : fmt::format("no header names the columns; number them with {} and {}, and give their units",
                                        option_hint("flow_column"), option_hint("pressure_column")));
    }
    layout.header_line = row.number;
    for (std::size_t i = 1; i <= cells.size(); ++i) {
      const std::string name = fmt::format("column {}", i);
      layout.columns.push_back({name, name});
    }
  }

  SignalStream stream_;
  std::vector<NumberedLine> top_;
  std::optional<SampleTable> table_;
  bool stamped_ = false;
  bool noted_date_ = false;
};

}  // namespace

Format delimited_format() { return {"delimited text", is_table_header, make_decoder<DelimitedDecoder>}; }

}  // namespace ventgate::adapters
