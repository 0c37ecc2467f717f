#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/config/sections/sections.hpp"
#include "ventgate/mapping/profile/build.hpp"

// Text that no message can carry would hold a bed's data for ever, so it is refused at the start. A trial message is
// built with the site's text, then the bed's, then the patient's, so that each fault is reported at its own line.
namespace ventgate::gateway {
namespace {

std::vector<std::string> reasons_against(const mapping::Site& site, const DestinationConfig& destination,
                                         const mapping::Bed& bed, const mapping::Patient& patient) {
  return mapping::check_context(destination.profile, {site, bed, patient, destination.receiver, Instant{}});
}

// Only HL7 v2 limits the length and the characters of a text.
std::vector<std::string> reasons_against(const mapping::Site& site, const DestinationConfig& destination,
                                         const mapping::Bed& bed) {
  const mapping::Patient shortest{.identifier = {"1", "A"},
                                  .family_name = "A",
                                  .given_name = "A",
                                  .birth_date = std::chrono::year{1970} / 1 / 1,
                                  .sex = Sex::female,
                                  .visit = "1",
                                  .account = "1"};
  return destination.profile.format == mapping::Format::hl7v2 ? reasons_against(site, destination, bed, shortest)
                                                              : std::vector<std::string>{};
}

std::vector<std::string> reasons_against(const mapping::Site& site, const DestinationConfig& destination) {
  return reasons_against(site, destination, {"A", {"A"}, "0000000000000000"});
}

void note_reasons(const Setting& setting, const DestinationConfig& destination, const std::vector<std::string>& reasons,
                  const std::vector<std::string>& noted_elsewhere) {
  for (const std::string& reason : reasons) {
    if (std::ranges::find(noted_elsewhere, reason) == noted_elsewhere.end()) {
      setting.fault(fmt::format("cannot be charted on destination {}: {}", quote(destination.id), reason));
    }
  }
}

}  // namespace

void check_chartable(const mapping::Site& site, const DestinationConfig& destination, const Setting& entry) {
  for (const std::string& reason : reasons_against(site, destination)) {
    entry.fault("nothing could be charted here: " + reason);
  }
}

void check_chartable(const Config& config, const BedConfig& bed, const Setting& entry) {
  const Placement& placement = bed.placement;
  const mapping::Bed place{bed.id, placement.location, placement.device_eui64.empty() ? "0" : placement.device_eui64};
  for (const DestinationConfig& destination : config.destinations) {
    const std::vector<std::string> of_bed = reasons_against(config.site, destination, place);
    note_reasons(entry, destination, of_bed, reasons_against(config.site, destination));
    if (const auto& patient = placement.patient;
        patient && !patient->identifier.id.empty() && !patient->identifier.authority.empty()) {
      note_reasons(entry["patient"], destination, reasons_against(config.site, destination, place, *patient), of_bed);
    }
  }
}

}  // namespace ventgate::gateway
