#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ventgate/gateway/records/config/config.hpp"
#include "ventgate/mapping/adt/event.hpp"

// The associations that people have made in a console.
namespace ventgate::gateway {

// An association enters the patient history as the events that a device manager would have sent.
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
};

// Returns the new id.
std::int64_t add_association(Transaction& transaction, const ManualAssociation& association);
void set_association_end(Transaction& transaction, std::int64_t id, Instant until);
void remove_association(Transaction& transaction, std::int64_t id);
// With no id, returns all open associations and the latest that have ended, newest first.
std::vector<ManualAssociation> manual_associations(Transaction& transaction, std::optional<std::int64_t> id);

// Lists the associations that other hubs' consoles have made, so that this one can end or cancel them when their hub is
// gone. It reads the patient events after `seq`, and returns the seq of the last one.
std::int64_t import_associations(Database& store, Database& console, const Config& config, std::int64_t seq);

}  // namespace ventgate::gateway
