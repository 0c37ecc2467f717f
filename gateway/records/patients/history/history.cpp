#include "ventgate/gateway/records/patients/history/history.hpp"

#include <utility>

#include "ventgate/gateway/records/patients/history/steps.hpp"

namespace ventgate::gateway {
namespace {

void take_details(mapping::Patient& known, const PatientEvent& event) {
  if (event.erased.name) {
    known.family_name.clear();
    known.given_name.clear();
  }
  known.birth_date = event.erased.birth_date ? std::nullopt : known.birth_date;
  known.sex = event.erased.sex ? std::nullopt : known.sex;
  known.height_cm = event.erased.height ? std::nullopt : known.height_cm;
  mapping::Patient updated{.identifier = known.identifier};
  fill_in(updated, event.patient);
  fill_in(updated, known);
  known = std::move(updated);
}

// An account that was opened for the wrong patient takes its movements along. An event that names no account belongs to
// that of the one before it.
void move_account(PatientEvents& events, const PatientEvent& move, const mapping::PatientId& from) {
  bool moving = false;
  for (PatientEvent* event : by_time(events)) {
    mapping::Patient& patient = event->patient;
    if (patient.identifier != from || event->kind == PatientEvent::Kind::account_move) {
      continue;
    }
    if (!patient.account.empty() ||
        (event->kind == PatientEvent::Kind::admission && event->action == PatientEvent::Action::report)) {
      moving = patient.account == move.prior_account;
    }
    if (moving) {
      patient.identifier = move.patient.identifier;
      patient.account = move.patient.account.empty() ? patient.account : move.patient.account;
    }
  }
}

void add_interval(History& history, LocationInterval interval, Instant doubted_from) {
  if (interval.state == LocationInterval::State::present && doubted_from < interval.period.end) {
    if (interval.period.start < doubted_from) {
      history.intervals.emplace_back(interval).period.end = doubted_from;
      interval.period.start = doubted_from;
    }
    interval.state = LocationInterval::State::unidentified;
  }
  history.intervals.push_back(std::move(interval));
}

}  // namespace

void fill_in(mapping::Patient& patient, const mapping::Patient& other) {
  if (patient.family_name.empty() && patient.given_name.empty()) {
    patient.family_name = other.family_name;
    patient.given_name = other.given_name;
  }
  patient.birth_date = patient.birth_date ? patient.birth_date : other.birth_date;
  patient.sex = patient.sex ? patient.sex : other.sex;
  patient.height_cm = patient.height_cm ? patient.height_cm : other.height_cm;
}

History history_of(PatientEvents events) {
  std::ranges::stable_sort(events, {}, [](const PatientEvent& event) {
    return std::pair{event.entered(), event.sent};
  });
  const Identities identities(events);
  History history;
  std::map<mapping::PatientId, mapping::Patient> survivors;
  for (PatientEvent& event : events) {
    history.patients[event.patient.identifier];
    if (!event.prior.id.empty()) {
      history.patients[event.prior];
    }
    event.unchartable = identities.is_stale(event);
    event.patient.identifier = identities.survivor(event.patient.identifier);
    if (!event.unchartable) {
      take_details(survivors[event.patient.identifier], event);
    }
  }
  for (auto& [id, patient] : history.patients) {
    patient = survivors[identities.survivor(id)];
    patient.identifier = identities.survivor(id);
  }

  for (const PatientEvent* event : by_time(events)) {
    if (event->kind == PatientEvent::Kind::account_move) {
      move_account(events, *event, identities.survivor(event->prior));
    }
  }
  std::map<mapping::PatientId, PatientEvents> by_patient;
  for (PatientEvent& event : events) {
    by_patient[event.patient.identifier].push_back(std::move(event));
  }
  for (const auto& [id, own] : by_patient) {
    for (const auto& intervals : {stays_of(without_cancelled(own)), associations_of(own)}) {
      for (LocationInterval interval : intervals) {
        interval.patient = id;
        add_interval(history, std::move(interval), identities.doubted_from(id));
      }
    }
  }
  return history;
}

}  // namespace ventgate::gateway
