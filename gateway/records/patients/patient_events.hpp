#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "ventgate/gateway/records/patients/history/history.hpp"
#include "ventgate/gateway/records/streams/streams.hpp"

// The events about patients, and the history that follows from them. None of it is kept in memory, so every process
// sees the same history, and a transaction that fails leaves it as it was.
namespace ventgate::gateway {

// What a change of the history touches.
struct HistoryChange {
  Instant from = Instant::max();
  std::set<StreamId> streams;
};

// Stores an event and rebuilds the history of the patients that it concerns. Returns nothing for a repeated event.
std::optional<HistoryChange> add_event(Transaction& transaction, const mapping::PatientEvent& event, Instant now);

// The patient under their surviving identifier, with the details that events have given.
mapping::Patient known_patient(Transaction& transaction, const mapping::PatientId& id);

// These return the intervals in a bed of any facility or on a device that overlap `period`, or all of one patient.
std::vector<LocationInterval> intervals_in(Transaction& transaction, const mapping::Location& location, Period period);
std::vector<LocationInterval> intervals_on(Transaction& transaction, const std::string& device_eui64, Period period);
std::vector<LocationInterval> intervals_of(Transaction& transaction, const mapping::PatientId& survivor);

// Details from a FHIR server. They count only where neither the feed nor the configuration has any.
void record_lookup(Transaction& transaction, const mapping::Patient& patient, Instant now);
struct Lookup {
  mapping::Patient patient;
  Instant time;
};
std::optional<Lookup> lookup_of(Transaction& transaction, const mapping::PatientId& id);

// Which part of the ADT feed counts for this site.
struct FeedScope {
  std::set<std::string> facilities;      // ours; empty for any
  Instant heard_until = Instant::max();  // when the feed was switched off, after which no one is known to be anywhere
};
FeedScope feed_scope(Transaction& transaction);
void open_feed(Transaction& transaction, const std::vector<std::string>& facilities);
void close_feed(Transaction& transaction, Instant now);

// A device is known to be a ventilator only if some stream, past or present, has been placed on it.
std::set<std::string> known_devices(Transaction& transaction);
bool is_known_device(Transaction& transaction, const std::string& device_eui64);

}  // namespace ventgate::gateway
