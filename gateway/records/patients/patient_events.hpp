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

// Stores an event and works out anew the history of the patients that it concerns. Nothing for a repeat.
std::optional<HistoryChange> add_event(Transaction& transaction, const mapping::PatientEvent& event, Instant now);

// The patient under their surviving identifier, with the details that events have given.
mapping::Patient known_patient(Transaction& transaction, const mapping::PatientId& id);

// Those that overlap `period`, whatever their facility.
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

// How the history bears on this site.
struct FeedScope {
  std::set<std::string> facilities;      // ours; empty for any
  Instant heard_until = Instant::max();  // when the feed was switched off, after which no one is known to be anywhere
};
FeedScope feed_scope(Transaction& transaction);
void open_feed(Transaction& transaction, const std::vector<std::string>& facilities);
void close_feed(Transaction& transaction, Instant now);

// Of every stream, past and present. Only these are known to be ventilators.
std::set<std::string> known_devices(Transaction& transaction);
bool is_known_device(Transaction& transaction, const std::string& device_eui64);

}  // namespace ventgate::gateway
