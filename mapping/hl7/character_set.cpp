#include "ventgate/mapping/hl7/character_set.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/base/to_vector.hpp"

namespace ventgate::mapping {
namespace {

// HL7 table 0211, without the sets that switch by escapes or are wider than MLLP allows. Windows-1252 is not in the
// table, but is what many senders mean.
constexpr auto character_sets = std::to_array<std::pair<std::string_view, const char*>>({
    {"UNICODE UTF-8", "UTF-8"},
    {"ASCII", "US-ASCII"},
    {"8859/1", "ISO-8859-1"},
    {"8859/2", "ISO-8859-2"},
    {"8859/3", "ISO-8859-3"},
    {"8859/4", "ISO-8859-4"},
    {"8859/5", "ISO-8859-5"},
    {"8859/6", "ISO-8859-6"},
    {"8859/7", "ISO-8859-7"},
    {"8859/8", "ISO-8859-8"},
    {"8859/9", "ISO-8859-9"},
    {"8859/15", "ISO-8859-15"},
    {"GB 18030-2000", "GB18030"},
    {"KS X 1001", "EUC-KR"},
    {"BIG-5", "BIG5"},
    {"Windows-1252", "CP1252"},
});

}  // namespace

std::vector<std::string_view> hl7_character_sets() {
  return to_vector<std::string_view>(character_sets, [](const auto& set) { return set.first; });
}

const char* iconv_name(std::string_view hl7_character_set) {
  // MLLP cannot carry UTF-16, so the old name UNICODE can only mean UTF-8 here.
  const std::string_view name = hl7_character_set == "UNICODE" ? "UTF-8" : hl7_character_set;
  const auto* found = std::ranges::find_if(character_sets, [&](const auto& set) {
    return equal_ignoring_case(set.first, name) || equal_ignoring_case(set.second, name);
  });
  return found == character_sets.end() ? nullptr : found->second;
}

}  // namespace ventgate::mapping
