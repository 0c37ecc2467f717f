#include "ventgate/adapters/table/sample_table.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "ventgate/adapters/recording/limits.hpp"
#include "ventgate/adapters/table/breath_column.hpp"
#include "ventgate/adapters/table/time/written_time.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/core/base/unit.hpp"

namespace ventgate::adapters {
namespace {

constexpr std::size_t rows_to_study = 256;
// Where flow fills only some rows, more are studied, up to this.
constexpr std::size_t bytes_to_study = 256 << 10;
constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

std::vector<std::string_view> column_of(const std::vector<std::vector<std::string_view>>& rows, std::size_t index) {
  std::vector<std::string_view> cells(rows.size());
  std::ranges::transform(rows, cells.begin(), [&](Cells row) { return cell_at(row, index); });
  return cells;
}

// Joins a column of dates to one of times of day.
FirstRowClock clock_on_date(std::string_view text, DecoderContext& context) {
  // Six digits or more could be a date without its separators.
  const auto days = text.size() == 5 ? parse_number(text) : std::nullopt;
  const auto date = days && std::ranges::all_of(text, is_digit)
                        ? date_of_day_number(std::chrono::days{std::lround(*days)})
                        : parse_date(text, context.options.date_order);
  if (!date) {
    note_doubtful_date(context, text);
    return {};
  }
  return [date](Duration time_of_day) { return Timestamp{*date + time_of_day}; };
}

}  // namespace

SampleTable::SampleTable(TableLayout layout, SignalStream& stream, DecoderContext& context)
    : layout_(std::move(layout)), stream_(stream), context_(context) {
  if (layout_.columns.size() > most_columns) {
    context.refuse(layout_.header_line,
                   fmt::format("{} columns are over the limit of {}", layout_.columns.size(), most_columns));
  }
  apply_options(layout_.columns, layout_.header_line, context);
  marks_index_ = first_with_role(layout_.columns, Role::breath);
  if (marks_index_) {
    layout_.marks = marks_in_column(*marks_index_, layout_.columns[*marks_index_]);
  }
  if (context.options.ignore_breath_marks || context.options.need == Need::channels) {
    layout_.marks = nullptr;
  }
}

void SampleTable::add_row(std::string_view line, std::uint64_t number, std::optional<LineStamp> stamp) {
  if (plan_) {
    take_row(line, number, stamp);
  } else {
    hold_first_row({std::string(line), number, stamp});
  }
}

void SampleTable::finish() {
  if (!plan_ && first_rows_.empty()) {
    context_.refuse(layout_.header_line, rows_before_flow_.empty() ? "no waveform: no row follows the header"
                                                                   : "no waveform: no row has a value of flow");
  }
  if (!plan_) {
    study_first_rows();
  }
  if (slower_) {
    slower_->settle();
  }
  if (arrivals_) {
    arrivals_->settle();
  }
  read_ready_rows();
  send_batch();
}

void SampleTable::hold_first_row(NumberedLine row) {
  const auto flow = first_with_role(layout_.columns, Role::flow);
  const bool has_flow = !flow || looks_like_number(cell_at(split_cells(row.text, layout_.separator), *flow));
  // Flow may begin later than the other columns. Whether that is damage depends on its rate.
  if (!has_flow && first_rows_.empty()) {
    if (rows_before_flow_.size() == rows_to_study) {
      count_rows_before_flow();
    }
    rows_before_flow_.push_back(std::move(row));
    return;
  }
  first_flows_ += has_flow ? 1 : 0;
  first_bytes_ += row.text.size();
  first_rows_.push_back(std::move(row));
  if (first_flows_ == rows_to_study || (first_rows_.size() >= rows_to_study && first_bytes_ >= bytes_to_study)) {
    study_first_rows();
  }
}

void SampleTable::count_rows_before_flow() {
  for (const NumberedLine& row : std::exchange(rows_before_flow_, {})) {
    count_damage(row.text, row.number);
  }
}

void SampleTable::study_first_rows() {
  Rows rows;
  for (const NumberedLine& line : first_rows_) {
    auto& row = rows.emplace_back(split_cells(line.text, layout_.separator));
    row.resize(std::min(row.size(), layout_.columns.size()));
    row.shrink_to_fit();
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (const Role role = layout_.columns[i].role; role != Role::other && role != Role::ignored) {
        numbers_.learn(row[i]);
      }
    }
  }
  study_spacing(rows);
  ignore_text_columns(rows);
  if (sample_spacing_.sparse()) {
    std::erase_if(rows, [&](Cells row) { return !looks_like_number(cell_at(row, *faster_)); });
  }
  const double rate_hz = choose_rate(rows);
  borrow_unit(Role::flow, "flow", rows);
  borrow_unit(Role::pressure, "pressure", rows);
  plan_ = plan_signals(layout_.columns, layout_.header_line, context_);
  if (rate_hz == 0) {
    context_.refuse(layout_.header_line, fmt::format("no column is named as time; name it with {}, or give {}",
                                                     option_hint("time_column"), option_hint("rate_hz")));
  }
  start_stream(rate_hz);
  for (const NumberedLine& line : std::exchange(first_rows_, {})) {
    take_row(line.text, line.number, line.stamp);
  }
}

void SampleTable::study_spacing(const Rows& rows) {
  std::vector<std::vector<std::string_view>> columns(layout_.columns.size());
  for (std::size_t index = 0; index < columns.size(); ++index) {
    columns[index] = column_of(rows, index);
  }
  spacings_ = spacings_of(columns);
  const auto flow = first_with_role(layout_.columns, Role::flow);
  if (!flow || rows_before_flow_.size() >= spacings_[*flow].longest) {
    count_rows_before_flow();
  }
  if (!flow || context_.options.need == Need::channels) {
    return;
  }
  const std::size_t pressure = first_with_role(layout_.columns, Role::pressure).value_or(*flow);
  // Equal rates on rows of their own have means that differ by a row over all those studied.
  const bool pressure_faster = spacings_[pressure].mean < 0.98 * spacings_[*flow].mean;
  faster_ = pressure_faster ? pressure : *flow;
  slower_index_ = pressure_faster ? *flow : pressure;
  sample_spacing_ = spacings_[*faster_];
  if (slower_index_ != faster_ && spacings_[slower_index_].sparse()) {
    slower_.emplace(spacings_[slower_index_]);
  }
}

void SampleTable::start_stream(double rate_hz) {
  if (slower_ || sample_spacing_.sparse()) {
    const double slower_hz = rate_hz * sample_spacing_.mean / spacings_[slower_index_].mean;
    if (slower_hz < 0.99 * lowest_rate_hz) {
      context_.refuse(layout_.header_line,
                      fmt::format("no waveform: {} has {:.3g} samples a second, and a waveform has at least {}",
                                  quote(layout_.columns[slower_index_].text), slower_hz, lowest_rate_hz));
    }
    if (slower_hz < 0.98 * rate_hz) {
      context_.note(fmt::format("{} has {:.3g} samples a second, and was interpolated to {:.4g}",
                                quote(layout_.columns[slower_index_].text), slower_hz, rate_hz));
    }
  }
  for (FurtherSignal& further : plan_->further) {
    further.channel.rate_hz =
        rate_hz * further_.emplace_back(spacings_[further.index], sample_spacing_).values_a_sample();
  }
  marks_are_sampled_ = marks_index_ && spacings_[*marks_index_].sparse() &&
                       rate_hz * sample_spacing_.mean / spacings_[*marks_index_].mean >= lowest_rate_hz;
  if (first_rows_.back().stamp && !(time_ && time_->has_clock())) {
    arrivals_.emplace(rate_hz, context_);
  }
  stream_.start(layout_.device, *plan_, rate_hz, layout_.marks != nullptr);
  batch_rows_ = std::max<std::size_t>(1, static_cast<std::size_t>(longest_batch_s * rate_hz));
}

void SampleTable::ignore_text_columns(const Rows& rows) {
  for (std::size_t index = 0; index < layout_.columns.size(); ++index) {
    Label& label = layout_.columns[index];
    const auto cells = column_of(rows, index);
    const bool numeric =
        2 * std::ranges::count_if(cells, looks_like_number) * std::lround(spacings_[index].mean) > std::ssize(cells);
    const bool clock = parse_written_time(cells.back()).has_value();
    if ((label.role == Role::other || label.role == Role::date) && clock && context_.options.time.column.empty()) {
      label.role = Role::time;
    } else if (label.role == Role::other && (!numeric || label.name.empty())) {
      label.role = Role::ignored;
    } else if (!numeric && (label.role == Role::flow || label.role == Role::pressure)) {
      // An empty cell says least about the cause.
      const auto oddness = [](std::string_view cell) { return looks_like_number(cell) ? 0 : cell.empty() ? 1 : 2; };
      const std::size_t row = std::ranges::max_element(cells, {}, oddness) - cells.begin();
      context_.refuse(first_rows_[row].number,
                      fmt::format("no waveform: most rows have no number under {}, but cells like {}",
                                  quote(label.text), quote(cells[row])));
    }
  }
}

// A signal whose unit is not stated has that of a column with the very same values.
void SampleTable::borrow_unit(Role role, std::string_view dimension, const Rows& rows) {
  const auto index = first_with_role(layout_.columns, role);
  if (!index || !layout_.columns[*index].unit.empty()) {
    return;
  }
  Label& label = layout_.columns[*index];
  for (std::size_t other = 0; other < layout_.columns.size(); ++other) {
    const Label& twin = layout_.columns[other];
    std::size_t agreeing = 0;
    for (const Cells row : has_dimension(twin, dimension) ? std::span(rows) : std::span(rows).first(0)) {
      const double value = numbers_.read(cell_at(row, *index)).value_or(no_value);
      const double difference = value - numbers_.read(cell_at(row, other)).value_or(no_value);
      agreeing += std::abs(difference) < 1e-4 * std::abs(value) ? 1 : 0;
    }
    if (2 * agreeing > rows.size()) {
      label.unit = twin.unit;
      context_.note(fmt::format("{} states no unit; it has the values of {}, so it is in {}", quote(label.text),
                                quote(twin.text), twin.unit));
      return;
    }
  }
}

// Of several columns of time, the finest is used. 0 if there is none and no rate is stated.
double SampleTable::choose_rate(const Rows& rows) {
  const auto rows_a_second = context_.options.rate_hz ? context_.options.rate_hz : layout_.rate_hz;
  const auto stated = rows_a_second ? std::optional{*rows_a_second / sample_spacing_.mean} : std::nullopt;
  std::pair<std::size_t, bool> best;  // distinct values, and whether they are a clock's
  for (std::size_t index = 0; index < layout_.columns.size(); ++index) {
    if (layout_.columns[index].role == Role::time) {
      const auto cells = column_of(rows, index);
      const std::pair merit{std::set(cells.begin(), cells.end()).size(), parse_written_time(cells.back()).has_value()};
      time_index_ = merit > best ? index : time_index_;
      best = std::max(best, merit);
    }
  }
  if (best.first == 0) {
    return stated.value_or(0);
  }
  check_time_columns_agree(rows);
  if (const auto date = first_with_role(layout_.columns, Role::date); date && best.second && !layout_.clock) {
    layout_.clock = clock_on_date(cell_at(rows.front(), *date), context_);
  }
  time_.emplace(TimeColumn::Source{layout_.columns[time_index_], layout_.header_line, stated, layout_.clock},
                column_of(rows, time_index_), numbers_, context_);
  return time_->rate_hz();
}

// Signals that stand side by side, each with times of its own, do not share their rows.
void SampleTable::check_time_columns_agree(const Rows& rows) {
  const auto number_in = [&](Cells row, std::size_t index) {
    return numbers_.read(cell_at(row, index)).value_or(no_value);
  };
  const auto span_of = [&](std::size_t index) {
    return number_in(rows.back(), index) - number_in(rows.front(), index);
  };
  const Label& used = layout_.columns[time_index_];
  for (std::size_t index = 0; index < layout_.columns.size(); ++index) {
    const Label& other = layout_.columns[index];
    const double factor = other.unit == used.unit ? 1 : conversion_factor(other.unit, used.unit).value_or(no_value);
    const auto stands_still = [&](Cells row, Cells next) { return !(number_in(next, index) > number_in(row, index)); };
    if (other.role == Role::time && std::abs(factor * span_of(index) / span_of(time_index_) - 1) > 0.02 &&
        std::ranges::adjacent_find(rows, stands_still) == rows.end()) {
      context_.refuse(layout_.header_line,
                      fmt::format("both {} and {} could be time, and they rise at different rates; if one of them "
                                  "holds for all signals, choose it with {}",
                                  quote(used.text), quote(other.text), option_hint("time_column")));
    }
  }
}

void SampleTable::take_row(std::string_view line, std::uint64_t number, std::optional<LineStamp> stamp) {
  if (!slower_ && !arrivals_) {
    read_row(line, number);
    return;
  }
  split_cells(line, layout_.separator, cells_);
  if (slower_) {
    slower_->add(numbers_.read(cell_at(cells_, slower_index_)));
  }
  if (arrivals_) {
    arrivals_->add(stamp, !faster_ || looks_like_number(cell_at(cells_, *faster_)));
  }
  waiting_.push_back({std::string(line), number});
  read_ready_rows();
}

void SampleTable::read_ready_rows() {
  for (; !waiting_.empty() && (!slower_ || slower_->ready()) && (!arrivals_ || arrivals_->ready());
       waiting_.pop_front()) {
    const NumberedLine& row = waiting_.front();
    if (slower_) {
      slower_value_ = slower_->take();
    }
    if (arrivals_) {
      std::ranges::move(arrivals_->take(row.number), std::back_inserter(arrival_events_));
    }
    read_row(row.text, row.number);
  }
}

void SampleTable::read_row(std::string_view line, std::uint64_t number) {
  split_cells(line, layout_.separator, cells_);
  if (sample_spacing_.sparse()) {
    rows_since_sample_ = looks_like_number(cell_at(cells_, *faster_)) ? 0 : rows_since_sample_ + 1;
  }
  if (rows_since_sample_ > 0 && rows_since_sample_ < sample_spacing_.longest) {
    read_mark(false);
    read_further(false);
    return;
  }
  const auto flow = read_scaled(plan_->flow);
  const auto pressure = read_scaled(plan_->pressure);
  // A number past the last column means that the cells have shifted. Text there is a comment.
  const bool shifted = looks_like_number(cell_at(cells_, layout_.columns.size()));
  const bool readable = flow && pressure && !shifted;
  const auto step = !readable ? std::nullopt
                    : time_   ? time_->advance(cell_at(cells_, time_index_), number)
                              : std::optional{TimeColumn::Step{}};
  if (!step) {
    send(count_damage(line, number));
    return;
  }
  keep_time(*step);
  read_mark(true);
  // In the first row, and after a gap, a change shows only that a breath began some time before.
  if (auto start = std::exchange(mark_, {}); start && follows_row_) {
    start->simulated = std::ranges::count(layout_.columns, "simulated", &Label::name) > 0;
    send(*start);
  }
  follows_row_ = true;
  flow_.push_back(*flow);
  pressure_.push_back(*pressure);
  read_further(true);
  if (flow_.size() == batch_rows_) {
    send_batch();
  }
}

// A mark between two samples goes to the second.
void SampleTable::read_mark(bool is_sample) {
  // Between the values of a slower column, an empty cell does not mean that the phase has changed.
  const bool between_values =
      marks_index_ && (!is_sample || marks_are_sampled_) && cell_at(cells_, *marks_index_).empty();
  if (!layout_.marks || between_values) {
    return;
  }
  if (auto start = layout_.marks(cells_)) {
    mark_ = start;
  }
}

void SampleTable::read_further(bool is_sample) {
  for (std::size_t i = 0; i < further_.size(); ++i) {
    further_[i].add(numbers_.read(cell_at(cells_, plan_->further[i].index)), is_sample);
  }
}

void SampleTable::keep_time(const TimeColumn::Step& step) {
  if (step.jumped) {
    send(Gap{step.missing});
    follows_row_ = false;
  }
  if (step.mark) {
    send(*step.mark);
  } else if (const auto first = !time_ && !follows_row_ && layout_.clock ? layout_.clock({}) : std::nullopt) {
    send(ClockMark{*first});
  }
  for (const WaveformEvent& event : arrival_events_) {
    // The table's own times know better what is missing.
    if (const bool gap = std::holds_alternative<Gap>(event); !gap || !time_) {
      send(event);
      follows_row_ = follows_row_ && !gap;
    }
  }
  arrival_events_.clear();
}

std::optional<double> SampleTable::read_scaled(const std::optional<ScaledSignal>& signal) {
  constexpr double beyond_any_sensor = 1e9;
  if (!signal) {
    return no_value;
  }
  const bool interpolated = slower_ && signal->index == slower_index_;
  const auto value = interpolated ? slower_value_ : numbers_.read(cell_at(cells_, signal->index));
  return value && std::abs(*value) < beyond_any_sensor ? std::optional{*value * signal->factor} : std::nullopt;
}

Damage SampleTable::count_damage(std::string_view line, std::uint64_t number) {
  if (!std::exchange(noted_damage_, true)) {
    context_.note(fmt::format("line {} is not a row of samples: {}", number, quote(line, 60)));
  }
  return context_.damage(number);
}

void SampleTable::send(const WaveformEvent& event) {
  send_batch();
  stream_.send(event);
}

void SampleTable::send_batch() {
  for (std::size_t i = 0; i < further_.size(); ++i) {
    if (std::vector<double>& values = further_[i].values(); !values.empty()) {
      stream_.send(ChannelSamples{i, values});
      values.clear();
    }
  }
  if (plan_->flow && !flow_.empty()) {
    stream_.send(Samples{flow_, pressure_});
  }
  flow_.clear();
  pressure_.clear();
}

}  // namespace ventgate::adapters
