#pragma once

#include <string>
#include <string_view>

namespace ventgate::adapters {

enum class Role { other, ignored, time, date, flow, pressure, breath, pes, pga, emg, ecg };

// What the heading of a column, or the label of an EDF signal, says.
struct Label {
  std::string text;  // as written, in UTF-8
  std::string name;  // without the unit
  std::string unit;  // UCUM; empty if not stated or not known
  Role role = Role::other;
  bool inspiration_negative = false;
};

// Reads "Flow (L/min)", "flow_L_per_min", "FLOW [l/min]", "Flow /ml/s" and the like.
// Bytes that are not UTF-8 are Windows-1252.
Label parse_label(std::string_view text);

// The UCUM code of a unit as people write it, such as "cm H2O" or "µV". Empty if it is not known.
std::string_view parse_unit(std::string_view text);

// Whether a user who typed `name` means this label. Letter case, punctuation and the unit do not matter.
bool is_named(const Label& label, std::string_view name);

}  // namespace ventgate::adapters
