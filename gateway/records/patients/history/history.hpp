#pragma once

#include <map>
#include <string>
#include <vector>

#include "ventgate/gateway/platform/base/spelling.hpp"
#include "ventgate/mapping/adt/event.hpp"

// Who was where, as a pure function of the events. It goes by when they happened and were entered, so late, repeated
// and out-of-order delivery all end the same.
namespace ventgate::gateway {

// A period in which a patient's relation to one bed or one device stays the same.
struct LocationInterval {
  enum class State {
    present,
    away,          // on leave or at a scan; the bed stays theirs
    uncertain,     // they may have come or gone
    unidentified,  // someone is there, but not under an identifier to chart under
    gone,          // off the device. With no device it means discharged or, if it has no length, marks a movement
  };

  mapping::PatientId patient;  // after merges
  mapping::AssignedBed bed;    // empty for a device
  std::string device_eui64;    // empty for a bed
  Period period;               // ends at Instant::max() while it lasts
  State state = State::present;
  std::string visit;
  std::string account;

  bool operator==(const LocationInterval&) const = default;
};

constexpr auto spellings(LocationInterval::State /*any*/) {
  using enum LocationInterval::State;
  return std::to_array<Spelling<LocationInterval::State>>(
      {{present, "present"}, {away, "away"}, {uncertain, "uncertain"}, {unidentified, "unidentified"}, {gone, "gone"}});
}

struct History {
  // For each identifier that an event is about: the patient under their surviving identifier, with the latest details.
  std::map<mapping::PatientId, mapping::Patient> patients;
  std::vector<LocationInterval> intervals;
};

// `events` are all those of some patients and of everyone linked to them, each once, in order of arrival. That order
// only settles ties between events whose times are all equal.
History history_of(std::vector<mapping::PatientEvent> events);

// Gives `patient` the name, birth date, sex and height of `other` where it has none.
void fill_in(mapping::Patient& patient, const mapping::Patient& other);

}  // namespace ventgate::gateway
