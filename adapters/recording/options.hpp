#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "ventgate/core/effort/settings.hpp"

namespace ventgate::adapters {

enum class DateOrder { day_first, month_first, year_first };
enum class FlowSign { inspiration_positive, inspiration_negative };

// What a file must hold for its caller.
enum class Need {
  flow_and_pressure,  // and at least one breath
  flow,               // pressure is NaN if the file has none
  channels,           // every signal travels as a further channel, and StreamStart::rate_hz is 0
};

struct ColumnOption {
  std::string column;  // a name, or a number from 1; empty to go by the file's names
  std::string unit;    // UCUM; empty to go by the file
};

// What a file leaves out or gets wrong. Each of these wins over what the file says.
struct RecordingOptions {
  ColumnOption time;
  ColumnOption flow;
  ColumnOption pressure;
  ColumnOption breath;
  ColumnOption pes;
  ColumnOption pga;
  ColumnOption emg;  // may name several, with commas between
  ColumnOption ecg;
  std::optional<double> rate_hz;
  std::optional<FlowSign> flow_sign;
  std::optional<DateOrder> date_order;
  bool ignore_breath_marks = false;
  std::string device_name;

  // Files that begin at the recording's first sample.
  std::string emg_file;
  std::string ecg_file;
  std::string r_peaks_file;
  EffortSettings effort;

  Need need = Need::flow_and_pressure;  // the caller's, so not in the table
};

struct RecordingOption {
  std::string_view name;  // the configuration key
  std::string_view description;
  // Returns what is wrong with the text, if anything.
  std::optional<std::string> (*set)(RecordingOptions&, std::string_view text) = nullptr;
  bool is_path = false;
};

// Every option; only those of reading a recording; only those of measuring effort.
std::span<const RecordingOption> recording_option_table();
std::span<const RecordingOption> reading_option_table();
std::span<const RecordingOption> effort_option_table();

// "--flow-unit" for "flow_unit".
std::string option_flag(std::string_view name);
// Both spellings, for a message that may reach the user of either: "--flow-unit (key flow_unit)".
std::string option_hint(std::string_view name);

}  // namespace ventgate::adapters
