#include "ventgate/adapters/table/column_rates.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace ventgate::adapters {
namespace {

Spacing spacing_of(Cells column) {
  constexpr std::size_t fewest_values = 4;
  constexpr double most_rows_off = 2;
  std::vector<std::size_t> filled;
  for (std::size_t row = 0; row < column.size(); ++row) {
    if (looks_like_number(column[row])) {
      filled.push_back(row);
    }
  }
  if (filled.size() < fewest_values) {
    return {};
  }
  const double mean = static_cast<double>(filled.back() - filled.front()) / static_cast<double>(filled.size() - 1);
  std::vector<std::size_t> spans;
  bool even = true;
  for (std::size_t i = 1; i < filled.size(); ++i) {
    spans.push_back(filled[i] - filled[i - 1]);
    even = even && std::abs(static_cast<double>(filled[i] - filled[0]) - mean * static_cast<double>(i)) < most_rows_off;
  }
  std::ranges::sort(spans);
  const std::size_t usual = spans[spans.size() / 2];
  if (10 * std::ranges::count(spans, usual) >= 9 * std::ssize(spans)) {
    return {static_cast<double>(usual), 2 * usual - 1};
  }
  return even ? Spacing{mean, spans.back(), false} : Spacing{};
}

}  // namespace

std::vector<Spacing> spacings_of(const std::vector<std::vector<std::string_view>>& columns) {
  std::vector<Spacing> found(columns.size());
  std::ranges::transform(columns, found.begin(), spacing_of);
  // Where two rates were merged by time, a row that one leaves empty is there for the other, which has holes too.
  std::vector<bool> has_sparse_value(columns.empty() ? 0 : columns.front().size());
  for (std::size_t index = 0; index < columns.size(); ++index) {
    for (std::size_t row = 0; found[index].sparse() && row < has_sparse_value.size(); ++row) {
      has_sparse_value[row] = has_sparse_value[row] || looks_like_number(columns[index][row]);
    }
  }
  const bool merged = 50 * std::ranges::count(has_sparse_value, false) <= std::ssize(has_sparse_value);
  // Otherwise a column that fills most rows has lost the rest, however regularly.
  std::ranges::replace_if(
      found, [&](const Spacing& each) { return !merged && !each.constant && each.mean < 2; }, Spacing{});
  return found;
}

void RowInterpolator::add(std::optional<double> value) {
  if (!value) {
    if (++waiting_ >= longest_ || broken_) {
      broken_ = true;
      ready_.insert(ready_.end(), std::exchange(waiting_, 0), std::nullopt);
    }
    return;
  }
  for (std::size_t row = 1; row <= waiting_; ++row) {
    const double share = static_cast<double>(row) / static_cast<double>(waiting_ + 1);
    ready_.emplace_back(std::lerp(last_.value_or(*value), *value, share));
  }
  ready_.push_back(value);
  waiting_ = 0;
  last_ = value;
  broken_ = false;
}

void RowInterpolator::settle() { ready_.insert(ready_.end(), std::exchange(waiting_, 0), last_); }

std::optional<double> RowInterpolator::take() {
  const auto value = ready_.front();
  ready_.pop_front();
  return value;
}

ChannelColumn::ChannelColumn(const Spacing& own, const Spacing& samples)
    : rows_a_sample_(samples.rows()),
      rows_a_value_(own.constant && samples.constant ? own.rows() : samples.rows()),
      lasts_rows_(own.constant ? own.rows() : own.longest) {}

double ChannelColumn::values_a_sample() const {
  return static_cast<double>(rows_a_sample_) / static_cast<double>(rows_a_value_);
}

void ChannelColumn::add(std::optional<double> value, bool is_sample) {
  if (value) {
    latest_ = *value;
    rows_left_ = lasts_rows_;
  }
  // Rows are counted from the samples, so that a lost or an extra row does not shift the channel.
  rows_ = is_sample ? samples_++ * rows_a_sample_ + 1 : std::min(rows_ + 1, samples_ * rows_a_sample_);
  for (; due_ < rows_; due_ += rows_a_value_) {
    values_.push_back(rows_left_ > 0 ? latest_ : std::numeric_limits<double>::quiet_NaN());
  }
  rows_left_ -= rows_left_ > 0 ? 1 : 0;
}

}  // namespace ventgate::adapters
