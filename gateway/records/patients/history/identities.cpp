#include <set>

#include "ventgate/gateway/records/patients/history/steps.hpp"

namespace ventgate::gateway {

using mapping::PatientId;

Identities::Identities(const PatientEvents& events) {
  for (const PatientEvent* event : by_time(events)) {
    if (event->kind == PatientEvent::Kind::merge || event->kind == PatientEvent::Kind::identifier_change) {
      retire(*event);
    }
  }
  follow_aliases(events);
  std::map<PatientId, bool> chartable;
  for (const PatientEvent& event : events) {
    chartable[event.patient.identifier] |= !event.unchartable;
  }
  for (const auto& [id, is_chartable] : chartable) {
    if (!is_chartable) {
      doubt(id, Instant::min());
    }
  }
}

void Identities::retire(const PatientEvent& event) {
  const PatientId& id = event.patient.identifier;
  const Instant time = event.happened.earliest;
  const bool change = event.kind == PatientEvent::Kind::identifier_change;
  if (leads_to(id, event.prior)) {
    // A merge that is repeated with its identifiers swapped. Only a change can be undone, and only by a later one.
    if (!change || !event.dated || id == event.prior || !changed_before(id, time)) {
      return;
    }
    successors_.erase(id);
    changed_.erase(id);
  } else if (leads_to(event.prior, id)) {
    return;
  } else if (changed_before(id, time) || changed_before(event.prior, time)) {
    // The freed identifier may be someone else's by now, and to follow it would make two patients one.
    doubt(survivor(event.prior), time);
    return;
  }
  successors_[event.prior] = id;
  if (change) {
    changed_[event.prior] = time;
  }
}

// An identifier of another authority stands for the patient with whom it has been seen, if that is only one.
void Identities::follow_aliases(const PatientEvents& events) {
  std::map<PatientId, std::set<PatientId>> seen_with;
  for (const PatientEvent& event : events) {
    for (const PatientId& alias : event.aliases) {
      seen_with[alias].insert(event.patient.identifier);
    }
  }
  for (const auto& [alias, ids] : seen_with) {
    std::set<PatientId> survivors;
    for (const PatientId& id : ids) {
      survivors.insert(survivor(id));
    }
    if (survivors.size() > 1) {
      doubt(alias, Instant::min());
    } else if (!leads_to(*survivors.begin(), alias)) {
      successors_.try_emplace(alias, *survivors.begin());
    }
  }
}

void Identities::doubt(const PatientId& id, Instant from) { doubted_[id] = std::min(from, doubted_from(id)); }

bool Identities::leads_to(PatientId from, const PatientId& to) const {
  while (from != to && successors_.contains(from)) {
    from = successors_.at(from);
  }
  return from == to;
}

bool Identities::changed_before(const PatientId& id, Instant time) const {
  const auto found = changed_.find(id);
  return found != changed_.end() && found->second < time;
}

PatientId Identities::survivor(PatientId id) const {
  while (successors_.contains(id)) {
    id = successors_.at(id);
  }
  return id;
}

bool Identities::is_stale(const PatientEvent& event) const {
  return changed_before(event.patient.identifier, event.happened.earliest);
}

Instant Identities::doubted_from(const PatientId& id) const {
  const auto found = doubted_.find(id);
  return found == doubted_.end() ? Instant::max() : found->second;
}

}  // namespace ventgate::gateway
