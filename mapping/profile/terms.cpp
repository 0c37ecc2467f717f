#include "ventgate/mapping/profile/terms.hpp"

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/core/base/unit.hpp"
#include "ventgate/mapping/hl7/encoding.hpp"
#include "ventgate/mapping/profile/formats/options.hpp"

namespace ventgate::mapping {

Terms::Terms(const Layers& root, const Profile& profile) : profile_(profile) {
  for (const auto& [ucum, code] : root["units"].entries()) {
    if (const std::string fault = check_unit(ucum); !fault.empty()) {
      code.top().fault(fault);
    }
    unit_codes_[ucum] = coding(code.top()).value_or(Coding{});
    if (const std::string& sent = unit_codes_[ucum].code;
        find_unit(sent) != nullptr && conversion_factor(ucum, sent) != 1.0) {
      code.top().fault(fmt::format("this would label values in {} as {} without converting them; give the row a `unit`",
                                   ucum, sent));
    }
  }
}

std::optional<Coding> Terms::coding(const Setting& setting) const {
  const auto written = setting.text();
  if (!written) {
    return std::nullopt;
  }
  std::vector<std::string_view> parts = split(*written, '^');
  if (parts.size() > 3 || trim(parts.front()).empty()) {
    setting.fault(quote(*written) + " is not a code; write code^name^system");
    return std::nullopt;
  }
  parts.resize(3);
  Coding coding{unescape_hl7(trim(parts[0])), unescape_hl7(trim(parts[1])), unescape_hl7(trim(parts[2]))};
  if (profile_.format == Format::hl7v2) {
    check_character_set(setting, profile_.hl7, coding.code + coding.name + coding.system);
    return coding;
  }
  if (const auto system = profile_.fhir.systems.find(coding.system); system != profile_.fhir.systems.end()) {
    coding.system = system->second;
    return coding;
  }
  const auto known =
      to_vector<std::string_view>(profile_.fhir.systems, [](const auto& system) -> auto& { return system.first; });
  setting.fault(coding.system.empty() ? "FHIR needs the code's system; write code^name^system"
                                      : fmt::format("the system {} has no URI in fhir.systems{}", quote(coding.system),
                                                    suggest(coding.system, known)));
  return std::nullopt;
}

Coding Terms::unit_code(const std::string& ucum) const {
  const auto found = unit_codes_.find(ucum);
  return found != unit_codes_.end()
             ? found->second
             : Coding{ucum, ucum, std::string{profile_.format == Format::fhir ? ucum_system : "UCUM"}};
}

std::span<const std::string_view> unit_names() {
  static const auto names = to_vector<std::string_view>(units(), &Unit::ucum);
  return names;
}

std::string check_unit(const std::string& ucum) {
  return find_unit(ucum) != nullptr ? "" : "unknown UCUM unit " + quote(ucum) + suggest(ucum, unit_names());
}

}  // namespace ventgate::mapping
