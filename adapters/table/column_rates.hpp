#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "ventgate/adapters/table/cells.hpp"

// For tables whose signals have different rates, so that the slower ones leave cells empty.
namespace ventgate::adapters {

// How many rows lie from one value of a column to the next.
struct Spacing {
  double mean = 1;
  std::size_t longest = 1;  // more means that a value is missing
  bool constant = true;     // not so where two rates that do not divide were merged by time

  [[nodiscard]] bool sparse() const { return longest > 1; }
  // 1 if it is not constant.
  [[nodiscard]] std::size_t rows() const { return constant ? static_cast<std::size_t>(mean) : 1; }
};

// Cells without a number that follow no pattern are damage, and the column then counts as one with every row filled.
std::vector<Spacing> spacings_of(const std::vector<std::vector<std::string_view>>& columns);

// Gives the slower of flow and pressure a value in each row, on a straight line between its own.
class RowInterpolator {
 public:
  explicit RowInterpolator(const Spacing& spacing) : longest_(spacing.longest) {}

  // Once for each row. The caller keeps the rows until they are ready.
  void add(std::optional<double> value);
  // Makes all rows so far ready.
  void settle();

  [[nodiscard]] bool ready() const { return !ready_.empty(); }
  // For the oldest row. Nothing where a value is missing.
  std::optional<double> take();

 private:
  std::size_t longest_;
  std::deque<std::optional<double>> ready_;
  std::size_t waiting_ = 0;
  std::optional<double> last_;
  bool broken_ = false;
};

// Collects a further channel in step with the samples of flow. It keeps its own rate if both spacings are constant.
class ChannelColumn {
 public:
  ChannelColumn(const Spacing& own, const Spacing& samples);

  [[nodiscard]] double values_a_sample() const;
  // Once for each row.
  void add(std::optional<double> value, bool is_sample);

  std::vector<double>& values() { return values_; }

 private:
  std::size_t rows_a_sample_;
  std::size_t rows_a_value_;
  std::size_t lasts_rows_;
  double latest_ = 0;
  std::size_t rows_left_ = 0;  // for which latest_ holds
  std::uint64_t samples_ = 0;
  std::uint64_t rows_ = 0;
  std::uint64_t due_ = 0;
  std::vector<double> values_;
};

}  // namespace ventgate::adapters
