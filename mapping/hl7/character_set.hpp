#pragma once

#include <string_view>
#include <vector>

namespace ventgate::mapping {

// As MSH-18 names them.
std::vector<std::string_view> hl7_character_sets();
// The name for convert_text, or null. It also knows the usual other spellings, such as UTF-8 and ISO-8859-1.
const char* iconv_name(std::string_view hl7_character_set);

}  // namespace ventgate::mapping
