#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "ventgate/adapters/recording/format.hpp"
#include "ventgate/adapters/signals/label.hpp"
#include "ventgate/adapters/table/cells.hpp"

namespace ventgate::adapters {

// For a column that has no dates: the moment of the first row, given the time in it. Nothing if that is not known.
using FirstRowClock = std::function<std::optional<Timestamp>(Duration first_time)>;

void note_doubtful_date(DecoderContext& context, std::string_view date);

// A table's column of time: numbers, times of day or dates with times. It gives the sample rate and shows the gaps.
class TimeColumn {
 public:
  struct Step {
    bool jumped = false;
    Duration missing{};             // in a jump forwards
    std::optional<ClockMark> mark;  // at the start, after a jump, and when counting has drifted from the clock
  };

  struct Source {
    Label label;
    std::uint64_t line = 0;  // of the label
    std::optional<double> stated_rate_hz;
    FirstRowClock clock;
  };

  // Refuses times that give no rate, or one that is no waveform's.
  TimeColumn(Source source, Cells first_cells, NumberReader numbers, DecoderContext& context);

  [[nodiscard]] double rate_hz() const { return rate_hz_; }
  [[nodiscard]] bool has_clock() const { return zero_.has_value(); }
  // Nothing if the cell holds no time.
  std::optional<Step> advance(std::string_view cell, std::uint64_t line);

 private:
  enum class Kind { number, time_of_day, dated };

  void choose_kind(Cells first_cells);
  void choose_unit(Cells first_cells);
  void date_day_numbers(Duration first);
  void choose_rate(std::span<const Duration> times);
  std::optional<Duration> read(std::string_view cell, std::optional<Duration> previous);
  void check_rate(Duration time, std::uint64_t line);

  Source source_;
  NumberReader numbers_;
  DecoderContext& context_;
  Kind kind_ = Kind::number;
  double unit_s_ = 1;
  bool zoned_ = false;
  std::string date_text_;  // the last one read, since it seldom changes
  std::optional<Instant> date_;
  double rate_hz_ = 0;
  bool even_ = true;

  std::optional<Timestamp> zero_;  // the moment at which the column reads zero
  std::optional<Duration> last_;
  Duration anchor_{};
  std::uint64_t rows_since_anchor_ = 0;
  Duration run_start_{};
  std::uint64_t rows_in_run_ = 0;
  int jumps_in_a_row_ = 0;
  bool noted_jump_ = false;
};

}  // namespace ventgate::adapters
