#pragma once

#include <algorithm>

#include "ventgate/gateway/records/patients/history/history.hpp"

// The steps of history_of. Events come in the order in which they were entered.
namespace ventgate::gateway {

using mapping::PatientEvent;
using PatientEvents = std::vector<PatientEvent>;

// Returns pointers to the events, in the order in which they happened.
template <class Events>
auto by_time(Events& events) {
  std::vector<decltype(&events.front())> ordered(events.size());
  std::ranges::transform(events, ordered.begin(), [](auto& event) { return &event; });
  std::ranges::stable_sort(ordered, {}, [](const PatientEvent* event) { return event->happened.earliest; });
  return ordered;
}

// Which identifiers are one patient's.
class Identities {
 public:
  explicit Identities(const PatientEvents& events);

  [[nodiscard]] mapping::PatientId survivor(mapping::PatientId id) const;
  // True if the event's identifier had been changed by then, and may since have been given to someone else.
  [[nodiscard]] bool is_stale(const PatientEvent& event) const;
  // From when nothing can be charted under this surviving identifier.
  [[nodiscard]] Instant doubted_from(const mapping::PatientId& id) const;

 private:
  void retire(const PatientEvent& event);
  void follow_aliases(const PatientEvents& events);
  void doubt(const mapping::PatientId& id, Instant from);
  [[nodiscard]] bool leads_to(mapping::PatientId from, const mapping::PatientId& to) const;
  [[nodiscard]] bool changed_before(const mapping::PatientId& id, Instant time) const;

  std::map<mapping::PatientId, mapping::PatientId> successors_;
  std::map<mapping::PatientId, Instant> changed_;  // retired by a change, not by a merge
  std::map<mapping::PatientId, Instant> doubted_;
};

inline bool is_movement(const PatientEvent& event) { return event.kind < PatientEvent::Kind::update; }

// An empty visit number matches any.
inline bool may_be_same_visit(const std::string& left, const std::string& right) {
  return left.empty() || right.empty() || left == right;
}
// An empty facility matches any.
inline bool is_same_bed(const mapping::AssignedBed& left, const mapping::AssignedBed& right) {
  return left.location == right.location &&
         (left.facility.empty() || right.facility.empty() || left.facility == right.facility);
}

// The rest take one patient's events.

// Removes the movements that were cancelled. A cancellation stays, at the time of what it cancels.
PatientEvents without_cancelled(PatientEvents events);
// `events` must come from without_cancelled.
std::vector<LocationInterval> stays_of(const PatientEvents& events);
std::vector<LocationInterval> associations_of(const PatientEvents& events);

}  // namespace ventgate::gateway
