#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ventgate/mapping/base/context.hpp"
#include "ventgate/mapping/profile/profile.hpp"

// The {patient.visit} and its kin in a profile's text.
namespace ventgate::mapping {

// What a message says beside its values.
struct Heading {
  const Profile& profile;
  const Context& context;
  std::string_view id;
  Period period;
  bool test_data = false;

  // The UTC offset of the profile's time zone at that instant.
  [[nodiscard]] std::chrono::minutes offset_at(Instant time) const;
};

// Empty if it is not known.
std::string placeholder_value(std::string_view name, const Heading& heading);

// A fault for an unknown name or a stray brace, or an empty text.
std::string check_placeholders(std::string_view text);
// The placeholders in the text's first component that tell one patient's messages from another's.
std::vector<std::string> identity_placeholders(std::string_view text);

// Fills in a text that passed the check. Values are escaped in an HL7 profile. The whole is empty if the first
// placeholder's value is not known, so that no authority or type stands without its identifier.
std::string fill_placeholders(std::string_view text, const Heading& heading);

}  // namespace ventgate::mapping
