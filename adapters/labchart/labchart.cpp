#include "ventgate/adapters/labchart/labchart.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "ventgate/adapters/recording/limits.hpp"
#include "ventgate/adapters/signals/prefix.hpp"
#include "ventgate/adapters/table/sample_table.hpp"
#include "ventgate/adapters/table/time/written_time.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/core/base/unit.hpp"

// A file is a series of blocks. Each has header lines such as "Interval=<tab>0.01 s", then a row for each sample:
// its time, a value for each channel, and any comment, such as "#* INSPI".
namespace ventgate::adapters {
namespace {

using namespace std::chrono_literals;

// "interval" for a line that starts with "Interval=". Empty for any other kind of line.
std::string labchart_key(std::string_view line) {
  constexpr std::size_t longest_key = 20;
  const std::size_t equals = line.substr(0, longest_key).find('=');
  if (equals == std::string_view::npos) {
    return {};
  }
  const std::string key = lower_case(trim(line.substr(0, equals)));
  return key.starts_with('"') ? key.substr(1) : key;
}

bool is_labchart_line(std::string_view line, const RecordingOptions& /*options*/) {
  const std::string key = labchart_key(line);
  return key == "channeltitle" || key == "exceldatetime";
}

// Comments that a macro or a person put at the start of each inspiration.
std::optional<BreathStart> inspiration_comment(Cells row) {
  for (const std::string_view cell : row) {
    if (cell.starts_with('#') && lower_case(cell).find(" insp") != std::string::npos) {
      return BreathStart{};
    }
  }
  return std::nullopt;
}

class LabChartDecoder final : public TextDecoder {
 public:
  explicit LabChartDecoder(DecoderContext& context) : TextDecoder(context), stream_(context) {}

 private:
  void take_line(std::string_view line, std::uint64_t number) override {
    constexpr std::size_t most_header_lines = 64;
    if (const std::string key = labchart_key(line); !key.empty()) {
      end_block();
      if (header_.size() < most_header_lines) {
        header_[key] = {std::string(line), number};
      }
      return;
    }
    if (table_) {
      table_->add_row(line, number);
    } else if (first_row_) {
      open_block(line);
      table_->add_row(line, number);
    } else if (const auto cells = split_cells(line); std::ranges::any_of(cells, looks_like_number)) {
      if (header_.contains("channeltitle")) {
        first_row_ = {std::string(line), number};
      } else if (blocks_ > 0) {
        context().refuse(number, "this block has no ChannelTitle line; export it with its header");
      }
    }
  }

  void open_block(std::string_view second_row) {
    table_.emplace(layout_for(first_row_->text, second_row), stream_, context());
    header_.clear();
    if (blocks_++ > 0) {
      stream_.send(Gap{});
      stream_.send(ClockLost{});
    }
    table_->add_row(first_row_->text, first_row_->number);
  }

  void take_end() override {
    if (blocks_ == 0) {
      context().refuse(0, "no waveform: no samples follow a LabChart header with a ChannelTitle line");
    }
    end_block();
    stream_.send(StreamEnd{});
  }

  void end_block() {
    if (table_) {
      table_->finish();
      table_.reset();
    }
    first_row_.reset();
  }

  TableLayout layout_for(std::string_view first_row, std::string_view second_row) {
    const NumberedLine& titles = header_["channeltitle"];
    separator_ = separator_of(titles.text);
    TableLayout layout{.separator = separator_,
                       .header_line = titles.number,
                       .rate_hz = rate_hz(),
                       .clock = clock(),
                       .marks = inspiration_comment};
    const std::size_t channels = std::max<std::size_t>(split_cells(titles.text, separator_).size(), 1) - 1;
    const auto row = split_cells(first_row, separator_);
    const std::size_t values = std::ranges::find_if(row, [](auto cell) { return cell.starts_with('#'); }) - row.begin();
    // The time and the date are exported on request, and have no title.
    NumberReader numbers;
    const double step = numbers.read(cell_at(split_cells(second_row, separator_), 0)).value_or(NAN) -
                        numbers.read(cell_at(row, 0)).value_or(NAN);
    const bool starts_with_time = std::abs(step * layout.rate_hz.value_or(0) - 1) < 1e-3;
    for (std::size_t i = 0; i + channels < values || (i == 0 && starts_with_time); ++i) {
      const bool time = looks_like_number(row[i]) || parse_written_time(row[i]);
      layout.columns.push_back({"Time", "Time", "s", time ? Role::time : Role::ignored});
    }
    const std::size_t untitled = layout.columns.size();
    for (std::size_t channel = 1; channel <= std::min(channels, most_columns + 1); ++channel) {
      layout.columns.push_back(parse_label(field("channeltitle", channel)));
    }
    read_behind_prefixes(layout.columns);
    for (std::size_t index = untitled; index < layout.columns.size(); ++index) {
      if (const std::string_view unit = unit_of(index - untitled + 1); !unit.empty()) {
        layout.columns[index].unit = unit;
      }
    }
    return layout;
  }

  // UnitName is "*" for a channel that was not converted, whose unit is then that of its Range.
  std::string_view unit_of(std::size_t channel) {
    if (header_.contains("unitname") && field("unitname", channel) != "*") {
      return parse_unit(field("unitname", channel));
    }
    const std::string_view range = field("range", channel);
    return parse_unit(range.substr(std::min(range.find(' '), range.size())));
  }

  std::optional<double> rate_hz() {
    const std::string_view interval = field("interval", 1);
    const std::size_t space = std::min(interval.find(' '), interval.size());
    const double period_s = NumberReader().read(interval.substr(0, space)).value_or(0) *
                            conversion_factor(parse_unit(interval.substr(space)), "s").value_or(0);
    if (period_s > 1 / lowest_rate_hz) {
      context().refuse(header_["interval"].number, "no waveform: samples are " + printable(interval) + " apart");
    }
    return period_s > 0 ? std::optional{1 / period_s} : std::nullopt;
  }

  // ExcelDateTime counts days, so it has no day and month to confuse. Whether it stands for the start of the block or
  // of a selection from it is not stated, so it is used only where the two are the same.
  FirstRowClock clock() {
    const double days = NumberReader().read(field("exceldatetime", 1)).value_or(0);
    if (days < 1 || days > 1e6) {
      return {};
    }
    const Instant start = excel_day_zero + round<std::chrono::milliseconds>(from_seconds(days * 86'400));
    return [start, this](Duration first_time) -> std::optional<Timestamp> {
      for (const Instant candidate : {start + first_time, floor<std::chrono::days>(start) + first_time}) {
        if (std::chrono::abs(candidate - start) <= 1s) {
          return Timestamp{candidate};
        }
      }
      context().note("breaths have no start time in a block that was not exported from its beginning");
      return std::nullopt;
    };
  }

  std::string_view field(const std::string& key, std::size_t index) const {
    const auto line = header_.find(key);
    return line == header_.end() ? "" : cell_at(split_cells(line->second.text, separator_), index);
  }

  SignalStream stream_;
  std::map<std::string, NumberedLine> header_;
  char separator_ = '\t';
  std::optional<NumberedLine> first_row_;  // of a block, until the second comes
  std::optional<SampleTable> table_;
  std::size_t blocks_ = 0;
};

}  // namespace

Format labchart_format() { return {"LabChart text", is_labchart_line, make_decoder<LabChartDecoder>}; }

}  // namespace ventgate::adapters
