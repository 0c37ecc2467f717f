#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ventgate/mapping/fields/placeholders.hpp"
#include "ventgate/mapping/hl7/writing/writer.hpp"

// What every ORU has in common, in the version, character set and time zone of its profile.
namespace ventgate::mapping {

// MSH, PID and PV1, with the site's own fields. `event` is R01 or the like.
void write_header(Hl7Writer& out, const Heading& heading, std::string_view event);
// Puts those of `fields` that belong to `segment` into the current segment.
void write_site_fields(Hl7Writer& out, const Heading& heading, std::string_view segment, const SiteFields& fields);
void write_time(Hl7Writer& out, int field, const Heading& heading, Instant time);
Hl7Writer& write_code(Hl7Writer& out, int field, const Coding& code, const Coding& second = {});
// OBX-2 of a coded value: CWE, or CE before 2.6.
std::string_view coded_type(Hl7Version version);

// The message in the profile's character set. Throws an input Error if a field is unfit.
std::string finish_message(Hl7Writer&& out, const Heading& heading);

// Each field of a UTF-8 message that is too long for the profile or outside its character set. No reason quotes a
// value.
std::vector<std::string> unfit_fields(std::string_view message, const Profile& profile);
// Why the patient's name cannot be sent as it is, or an empty text.
std::string why_name_is_unfit(const Hl7Options& options, const Patient& patient);

bool can_hold(const Hl7Options& options, std::string_view utf8);
std::size_t count_characters(std::string_view utf8);

}  // namespace ventgate::mapping
