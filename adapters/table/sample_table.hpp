#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <vector>

#include "ventgate/adapters/signals/signal_stream.hpp"
#include "ventgate/adapters/table/cells.hpp"
#include "ventgate/adapters/table/column_rates.hpp"
#include "ventgate/adapters/table/text_decoder.hpp"
#include "ventgate/adapters/table/time/arrival_clock.hpp"
#include "ventgate/adapters/table/time/time_column.hpp"

namespace ventgate::adapters {

// Sees each readable row in order, and tells whether a breath starts in it.
using RowMarks = std::function<std::optional<BreathStart>(Cells row)>;

// What a format knows of its table from the lines above it.
struct TableLayout {
  char separator = ',';
  std::vector<Label> columns;
  std::uint64_t header_line = 0;
  DeviceModel device;
  std::optional<double> rate_hz;
  FirstRowClock clock;
  RowMarks marks;  // a column with the role of `breath` is used instead
};

// Turns rows into waveform events. A sample is a row that has a value of the faster of flow and pressure. It studies
// the first rows for the decimal mark and the rates before it sends any. A row that cannot be read is left out as
// damaged.
class SampleTable {
 public:
  SampleTable(TableLayout layout, SignalStream& stream, DecoderContext& context);

  void add_row(std::string_view line, std::uint64_t number, std::optional<LineStamp> stamp = {});
  // Sends what is left, but no StreamEnd. Refuses a table with no rows.
  void finish();

 private:
  using Rows = std::vector<std::vector<std::string_view>>;

  void hold_first_row(NumberedLine row);
  void count_rows_before_flow();
  void study_first_rows();
  void study_spacing(const Rows& rows);
  void ignore_text_columns(const Rows& rows);
  void borrow_unit(Role role, std::string_view dimension, const Rows& rows);
  double choose_rate(const Rows& rows);
  void check_time_columns_agree(const Rows& rows);
  void start_stream(double rate_hz);
  void take_row(std::string_view line, std::uint64_t number, std::optional<LineStamp> stamp);
  void read_ready_rows();
  void read_row(std::string_view line, std::uint64_t number);
  void read_mark(bool is_sample);
  void read_further(bool is_sample);
  void keep_time(const TimeColumn::Step& step);
  std::optional<double> read_scaled(const std::optional<ScaledSignal>& signal);
  Damage count_damage(std::string_view line, std::uint64_t number);
  void send(const WaveformEvent& event);
  void send_batch();

  TableLayout layout_;
  SignalStream& stream_;
  DecoderContext& context_;
  std::vector<NumberedLine> rows_before_flow_;
  std::vector<NumberedLine> first_rows_;
  std::size_t first_flows_ = 0;
  std::size_t first_bytes_ = 0;
  std::optional<SignalPlan> plan_;
  NumberReader numbers_;
  std::optional<TimeColumn> time_;
  std::size_t time_index_ = 0;
  std::vector<std::string_view> cells_;
  std::optional<std::size_t> marks_index_;
  bool marks_are_sampled_ = false;   // like a slow signal, and not written once a breath
  std::optional<BreathStart> mark_;  // for the next sample
  bool follows_row_ = false;
  bool noted_damage_ = false;

  std::vector<Spacing> spacings_;      // of each column
  std::optional<std::size_t> faster_;  // the column of flow or of pressure
  Spacing sample_spacing_;
  std::size_t rows_since_sample_ = 0;

  // Rows wait while these two look ahead.
  std::deque<NumberedLine> waiting_;
  std::optional<RowInterpolator> slower_;
  std::optional<ArrivalClock> arrivals_;
  std::size_t slower_index_ = 0;
  std::optional<double> slower_value_;         // in the row that is being read
  std::vector<WaveformEvent> arrival_events_;  // for the next sample

  std::size_t batch_rows_ = 0;
  std::vector<double> flow_;
  std::vector<double> pressure_;
  std::vector<ChannelColumn> further_;
};

}  // namespace ventgate::adapters
