#pragma once

#include <string_view>

#include "ventgate/mapping/profile/terms.hpp"

// The readers of a profile's `hl7` and `fhir`, and the checks of what it claims to conform to.
namespace ventgate::mapping {

// The version and the character set, on which all other text depends.
void read_hl7_dialect(const Layers& hl7, Hl7Options& options);
void read_hl7_options(const Layers& hl7, const Terms& terms, Profile& profile);
// The fields may be of any segment, unless `only_segment` names one.
SiteFields read_site_fields(const Layers& fields, std::string_view only_segment, Profile& profile);
// Notes a fault if the messages could not hold the setting's text.
void check_character_set(const Setting& setting, const Hl7Options& options, std::string_view text);

FhirOptions read_fhir_options(const Layers& fhir);

// MSH-21 has the OID of PCD-01.
bool claims_pcd01(const Profile& profile);
void check_pcd01_claim(const Layers& root, Profile& profile);
void check_pocd_claim(const Layers& root, Profile& profile);

}  // namespace ventgate::mapping
