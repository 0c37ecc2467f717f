#include "ventgate/adapters/table/time/time_column.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "ventgate/adapters/recording/limits.hpp"
#include "ventgate/adapters/table/time/written_time.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/core/base/unit.hpp"
#include "ventgate/core/waveform/timeline.hpp"

namespace ventgate::adapters {
namespace {

// Volumes scale with the rate, so a stated and an observed rate may differ by no more than this.
constexpr double rate_tolerance = 0.02;

constexpr double seconds_a_day = 86'400;

// Rounded times make steps uneven. A missing row doubles one.
bool is_one_step(double step_s, double period_s) { return step_s > 0.4 * period_s && step_s < 1.6 * period_s; }

double median_step(std::span<const double> times) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < times.size(); ++i) {
    steps.push_back(times[i] - times[i - 1]);
  }
  std::ranges::sort(steps);
  return steps.empty() ? 0 : steps[steps.size() / 2];
}

// By least squares over the longest unbroken run, which sees through rounding. Nothing if the steps are uneven.
std::optional<double> even_rate_hz(std::span<const double> times_s) {
  const double step_s = median_step(times_s);
  std::span<const double> run;
  std::size_t breaks = 0;
  for (std::size_t start = 0, i = 1; i < times_s.size(); ++i) {
    if (!is_one_step(times_s[i] - times_s[i - 1], step_s)) {
      start = i;
      ++breaks;
    } else if (i + 1 - start > run.size()) {
      run = times_s.subspan(start, i + 1 - start);
    }
  }
  if (run.empty() || breaks > 1 + times_s.size() / 20) {
    return std::nullopt;
  }
  double moment = 0;
  double spread = 0;
  for (std::size_t i = 0; i < run.size(); ++i) {
    const double from_middle = static_cast<double>(i) - static_cast<double>(run.size() - 1) / 2;
    moment += from_middle * (run[i] - run[0]);
    spread += from_middle * from_middle;
  }
  const double rate_hz = spread / moment;
  const double round_hz = std::round(rate_hz * 2) / 2;
  return std::abs(rate_hz - round_hz) < 5e-4 * rate_hz ? round_hz : rate_hz;
}

}  // namespace

void note_doubtful_date(DecoderContext& context, std::string_view date) {
  context.note(fmt::format("breaths have no start time, because the date {} is in doubt; give its order with {}",
                           quote(date), option_hint("date_order")));
}

TimeColumn::TimeColumn(Source source, Cells first_cells, NumberReader numbers, DecoderContext& context)
    : source_(std::move(source)), numbers_(numbers), context_(context) {
  choose_kind(first_cells);
  if (kind_ == Kind::number) {
    choose_unit(first_cells);
  }
  std::vector<Duration> times;
  for (const std::string_view cell : first_cells) {
    if (const auto time = read(cell, times.empty() ? std::nullopt : std::optional{times.back()})) {
      times.push_back(*time);
    }
  }
  if (2 * times.size() <= first_cells.size()) {
    context.refuse(source_.line, fmt::format("{} holds no times that can be read, such as {}",
                                             quote(source_.label.text), quote(first_cells.back())));
  }
  choose_rate(times);
  if (kind_ == Kind::dated) {
    zero_ = Timestamp{Instant{}, zoned_};
  } else if (const auto first = source_.clock ? source_.clock(times.front()) : std::nullopt) {
    zero_ = Timestamp{first->time - times.front(), first->zoned};
  } else if (unit_s_ == seconds_a_day) {
    date_day_numbers(times.front());
  }
}

void TimeColumn::date_day_numbers(Duration first) {
  if (const auto start = date_of_day_number(first)) {
    zero_ = Timestamp{*start - first};
    context_.note(fmt::format("{} counts days, so the recording starts at {}", quote(source_.label.text),
                              format_iso(Timestamp{*start}, 0)));
  }
}

void TimeColumn::choose_kind(Cells first_cells) {
  const auto is_written = [](std::string_view cell) { return parse_written_time(cell).has_value(); };
  if (2 * std::ranges::count_if(first_cells, is_written) <= std::ssize(first_cells)) {
    return;
  }
  const WrittenTime first = *parse_written_time(*std::ranges::find_if(first_cells, is_written));
  zoned_ = first.utc_offset.has_value();
  kind_ = parse_date(first.date, context_.options.date_order) ? Kind::dated : Kind::time_of_day;
  if (kind_ == Kind::time_of_day && !first.date.empty()) {
    note_doubtful_date(context_, first.date);
  }
}

// A step of 0.02 can only be in seconds, as no other unit would make it a waveform. One of 20 could be a trend's.
// Likewise, a step of a millionth or less can only be in days.
void TimeColumn::choose_unit(Cells first_cells) {
  if (const auto factor = conversion_factor(source_.label.unit, "s")) {
    unit_s_ = *factor;
    return;
  }
  std::vector<double> numbers;
  for (const std::string_view cell : first_cells) {
    if (const auto number = numbers_.read(cell)) {
      numbers.push_back(*number);
    }
  }
  const double step = median_step(numbers);
  // Numbers with few digits stand still for several rows.
  const double mean_step =
      numbers.size() > 1 ? (numbers.back() - numbers.front()) / static_cast<double>(numbers.size() - 1) : 0;
  const double step_as_days_s = (step > 0 ? step : mean_step) * seconds_a_day;
  if (step_as_days_s >= 0.5 / highest_rate_hz && step_as_days_s <= 1.001 / lowest_rate_hz) {
    unit_s_ = seconds_a_day;
    return;
  }
  const bool only_seconds = step * 60 > 1 / lowest_rate_hz && step <= 1.001 / lowest_rate_hz;
  const bool fits_rate = source_.stated_rate_hz && is_one_step(step, 1 / *source_.stated_rate_hz);
  if (!only_seconds && !fits_rate && numbers.size() > 1) {
    context_.refuse(source_.line, fmt::format("{} states no unit of time, and rises by {:g} a row; give it with {}",
                                              quote(source_.label.text), step, option_hint("time_unit")));
  }
}

void TimeColumn::choose_rate(std::span<const Duration> times) {
  std::vector<double> times_s(times.size());
  std::ranges::transform(times, times_s.begin(), [&](Duration time) { return to_seconds(time - times.front()); });
  const auto observed = even_rate_hz(times_s);
  const auto& stated = source_.stated_rate_hz;
  const double step_s = observed ? 1 / *observed : median_step(times_s);
  const std::string name = quote(source_.label.text);
  if (step_s > 1 / lowest_rate_hz) {
    context_.refuse(source_.line, fmt::format("no waveform: rows are {:.3g} s apart, as in a trend table, and a "
                                              "waveform has at least {} a second",
                                              step_s, lowest_rate_hz));
  }
  if (!observed && !stated) {
    context_.refuse(source_.line, fmt::format("{} does not rise in even steps, so the sample rate is not known; give "
                                              "it with {}",
                                              name, option_hint("rate_hz")));
  }
  if (observed && stated && std::abs(*observed / *stated - 1) > rate_tolerance) {
    context_.refuse(source_.line, fmt::format("{} shows {:.4g} samples a second, not {:g}; check {} and {}", name,
                                              *observed, *stated, option_hint("time_unit"), option_hint("rate_hz")));
  }
  even_ = observed.has_value();
  rate_hz_ = stated ? *stated : *observed;
}

std::optional<Duration> TimeColumn::read(std::string_view cell, std::optional<Duration> previous) {
  using namespace std::chrono_literals;
  if (kind_ == Kind::number) {
    constexpr double furthest_s = 1e11;
    const auto number = numbers_.read(cell);
    return number && std::abs(*number * unit_s_) < furthest_s ? std::optional{from_seconds(*number * unit_s_)}
                                                              : std::nullopt;
  }
  const auto written = parse_written_time(cell);
  if (!written || written->utc_offset.has_value() != zoned_) {
    return std::nullopt;
  }
  const Duration time = written->time_of_day - written->utc_offset.value_or(0s);
  if (kind_ == Kind::time_of_day) {
    // On whichever day puts it nearest to the row before.
    return previous ? time + round<std::chrono::days>(*previous - time) : time;
  }
  if (written->date != date_text_) {
    // A date that is in doubt by itself is not if it can be the day after the last.
    const auto next_day = date_ ? std::optional{*date_ + 24h} : std::nullopt;
    const auto is_next = [&](DateOrder order) { return next_day && parse_date(written->date, order) == next_day; };
    const auto date = is_next(DateOrder::day_first) || is_next(DateOrder::month_first)
                          ? next_day
                          : parse_date(written->date, context_.options.date_order);
    if (!date) {
      return std::nullopt;
    }
    date_ = date;
    date_text_ = written->date;
  }
  return date_ ? std::optional{date_->time_since_epoch() + time} : std::nullopt;
}

std::optional<TimeColumn::Step> TimeColumn::advance(std::string_view cell, std::uint64_t line) {
  const auto time = read(cell, last_);
  if (!time) {
    return std::nullopt;
  }
  const Duration period = from_seconds(1 / rate_hz_);
  const Duration drift = *time - anchor_ - from_seconds(static_cast<double>(rows_since_anchor_) / rate_hz_);
  Step step;
  step.jumped = last_ && (even_ ? !is_one_step(to_seconds(*time - *last_), 1 / rate_hz_)
                                : std::chrono::abs(drift) > clock_jitter_limit);
  if (step.jumped) {
    step.missing = std::max(Duration::zero(), even_ ? *time - *last_ - period : drift);
    if (!std::exchange(noted_jump_, true)) {
      context_.note(fmt::format("time jumps, first at line {}; no breath is measured across a jump", line));
    }
  }
  jumps_in_a_row_ = step.jumped ? jumps_in_a_row_ + 1 : 0;
  if (!last_ || step.jumped) {
    run_start_ = *time;
    rows_in_run_ = 0;
  }
  check_rate(*time, line);
  if (!last_ || step.jumped || (even_ && std::chrono::abs(drift) > std::max<Duration>(period, Duration{10'000}))) {
    anchor_ = *time;
    rows_since_anchor_ = 0;
    step.mark = zero_ ? std::optional{ClockMark{{zero_->time + *time, zero_->zoned}}} : std::nullopt;
  }
  ++rows_since_anchor_;
  last_ = time;
  return step;
}

void TimeColumn::check_rate(Duration time, std::uint64_t line) {
  constexpr std::uint64_t rows_a_check = 256;
  constexpr int most_jumps_in_a_row = 50;
  bool changed = jumps_in_a_row_ > most_jumps_in_a_row;
  if (even_ && rows_in_run_ == rows_a_check) {
    changed = std::abs(to_seconds(time - run_start_) * rate_hz_ / rows_a_check - 1) > rate_tolerance;
    run_start_ = time;
    rows_in_run_ = 0;
  }
  ++rows_in_run_;
  if (changed) {
    context_.refuse(line,
                    fmt::format("the sample rate is no longer {:g} Hz; split the file where it changes", rate_hz_));
  }
}

}  // namespace ventgate::adapters
