#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ventgate/gateway/console/api/call.hpp"

// The associations that people have made in a console.
namespace ventgate::gateway {

// It goes into the history as the events that a device manager would have sent.
struct ManualAssociation {
  std::int64_t id = 0;
  std::string bed;
  std::string device;
  mapping::Patient patient;
  Instant from;
  std::optional<Instant> until;
  std::string user;
  Instant made;

  [[nodiscard]] std::vector<mapping::PatientEvent> events(mapping::PatientEvent::Action action, Instant now) const;
  [[nodiscard]] Json json() const;
};

// With no id, all that have not ended and the latest that have.
std::vector<ManualAssociation> manual_associations(const ApiCall& call, std::optional<std::int64_t> id);
// Adds them to this console's list, so that they can be ended or cancelled when their own hub is gone.
void list_other_hubs_associations(const ApiCall& call);

void record_by_hand(const ApiCall& call, std::span<const mapping::PatientEvent> events);

}  // namespace ventgate::gateway
