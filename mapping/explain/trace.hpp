#pragma once

#include <string>
#include <vector>

#include "ventgate/mapping/chart/chart.hpp"

// A message field by field, each with its name and the lines of the profile that decide it.
namespace ventgate::mapping {

struct TracedKey {
  std::string key;  // as in rows.tvi.unit
  Place place;
};

struct TracedField {
  std::string address;  // OBX-5, or valueQuantity.value
  std::string name;
  std::string value;  // UTF-8; in HL7 v2 still escaped
  std::vector<TracedKey> keys;
};

// A segment or a resource. Its title is unique in the message, and the same under any profile: MSH, row tvi_fused (2).
struct TracedPart {
  std::string title;
  std::vector<TracedField> fields;

  // Empty if it has no such field.
  [[nodiscard]] std::string value_at(std::string_view address) const;
};

using Trace = std::vector<TracedPart>;

// `body` is the message that was built from the chart.
Trace trace_message(const Chart& chart, const std::string& body);

// As UTF-8, an HL7 segment or the whole JSON to a line.
std::string readable_body(const Profile& profile, const std::string& body);

// A shipped file is named from the profiles folder on, as in profiles/ihe-pcd.yaml.
std::string format_trace(const Trace& trace, const std::filesystem::path& shipped_folder);

}  // namespace ventgate::mapping
