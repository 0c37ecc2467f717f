#include "ventgate/adapters/recording/options.hpp"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "ventgate/adapters/recording/limits.hpp"
#include "ventgate/adapters/signals/label.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/core/base/unit.hpp"

namespace ventgate::adapters {
namespace {

using OptionFault = std::optional<std::string>;

OptionFault set_text(std::string& target, std::string_view text) {
  target = trim(text);
  return target.empty() ? OptionFault{"must not be empty"} : std::nullopt;
}

template <ColumnOption RecordingOptions::*Option>
OptionFault set_column(RecordingOptions& options, std::string_view text) {
  return set_text((options.*Option).column, text);
}

OptionFault set_unit(ColumnOption& option, std::string_view text, std::string_view dimension) {
  if (const Unit* unit = find_unit(parse_unit(text)); unit != nullptr && unit->dimension == dimension) {
    option.unit = unit->ucum;
    return std::nullopt;
  }
  std::vector<std::string_view> known;
  for (const Unit& unit : units()) {
    if (unit.dimension == dimension) {
      known.push_back(unit.ucum);
    }
  }
  return fmt::format("{} is not a unit of {}; use one of {}", quote(text), dimension, fmt::join(known, ", "));
}

template <class Target, class Value>
OptionFault set_word(Target& target, std::string_view text,
                     std::initializer_list<std::pair<std::string_view, Value>> words) {
  std::vector<std::string_view> known;
  for (const auto& [word, value] : words) {
    if (equal_ignoring_case(trim(text), word)) {
      target = value;
      return std::nullopt;
    }
    known.push_back(word);
  }
  return fmt::format("{} is not one of {}", quote(text), fmt::join(known, ", "));
}

OptionFault set_rate(RecordingOptions& options, std::string_view text) {
  const auto rate_hz = parse_number(trim(text));
  if (!rate_hz || *rate_hz < lowest_rate_hz || *rate_hz > highest_rate_hz) {
    return fmt::format("{} is not a number from {} to {}", quote(text), lowest_rate_hz, highest_rate_hz);
  }
  options.rate_hz = rate_hz;
  return std::nullopt;
}

OptionFault set_flow_sign(RecordingOptions& options, std::string_view text) {
  return set_word<std::optional<FlowSign>, FlowSign>(options.flow_sign, text,
                                                     {{"inspiration-positive", FlowSign::inspiration_positive},
                                                      {"inspiration-negative", FlowSign::inspiration_negative}});
}

OptionFault set_date_order(RecordingOptions& options, std::string_view text) {
  return set_word<std::optional<DateOrder>, DateOrder>(
      options.date_order, text,
      {{"dmy", DateOrder::day_first}, {"mdy", DateOrder::month_first}, {"ymd", DateOrder::year_first}});
}

OptionFault set_breath_marks(RecordingOptions& options, std::string_view text) {
  return set_word<bool, bool>(options.ignore_breath_marks, text, {{"use", false}, {"ignore", true}});
}

using Options = RecordingOptions;
using Text = std::string_view;

constexpr auto option_table = std::to_array<RecordingOption>({
    {"time_column", "The column of time, by name or by number from 1", set_column<&Options::time>},
    {"time_unit", "The unit of a time column that holds numbers: s, ms, min or d",
     [](Options& options, Text text) { return set_unit(options.time, text, "time"); }},
    {"rate_hz", "Samples a second, for a table with no time column or an uneven one", set_rate},
    {"date_order", "How to read a date like 01/02/2024: dmy, mdy or ymd", set_date_order},
    {"flow_column", "The column of airway flow", set_column<&Options::flow>},
    {"flow_unit", "Its unit: L/min, L/s, mL/s or mL/min",
     [](Options& options, Text text) { return set_unit(options.flow, text, "flow"); }},
    {"flow_sign", "inspiration-positive or inspiration-negative", set_flow_sign},
    {"pressure_column", "The column of airway pressure", set_column<&Options::pressure>},
    {"pressure_unit", "Its unit: cmH2O, mbar, hPa, kPa, Pa or mmHg",
     [](Options& options, Text text) { return set_unit(options.pressure, text, "pressure"); }},
    {"breath_column", "The column that counts breaths, or turns from 0 to 1 as each starts",
     set_column<&Options::breath>},
    {"breath_marks", "use the file's breath marks (the default), or ignore them and go by flow and pressure",
     set_breath_marks},
    {"pes_column", "The column of oesophageal pressure", set_column<&Options::pes>},
    {"pes_unit", "Its unit", [](Options& options, Text text) { return set_unit(options.pes, text, "pressure"); }},
    {"pga_column", "The column of gastric pressure", set_column<&Options::pga>},
    {"pga_unit", "Its unit", [](Options& options, Text text) { return set_unit(options.pga, text, "pressure"); }},
    {"emg_column", "The columns of EMG, with commas between", set_column<&Options::emg>},
    {"emg_unit", "Their unit: uV, mV or V",
     [](Options& options, Text text) { return set_unit(options.emg, text, "voltage"); }},
    {"ecg_column", "The column of ECG", set_column<&Options::ecg>},
    {"ecg_unit", "Its unit", [](Options& options, Text text) { return set_unit(options.ecg, text, "voltage"); }},
    {"device_name", "The ventilator that the recording came from",
     [](Options& options, Text text) { return set_text(options.device_name, text); }},
});

}  // namespace

std::span<const RecordingOption> reading_option_table() { return option_table; }

std::span<const RecordingOption> recording_option_table() {
  static const auto all = [] {
    std::vector joined(option_table.begin(), option_table.end());
    std::ranges::copy(effort_option_table(), std::back_inserter(joined));
    return joined;
  }();
  return all;
}

std::string option_flag(std::string_view name) {
  std::string flag = "--" + std::string(name);
  std::ranges::replace(flag, '_', '-');
  return flag;
}

std::string option_hint(std::string_view name) { return fmt::format("{} (key {})", option_flag(name), name); }

}  // namespace ventgate::adapters
