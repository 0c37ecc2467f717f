#include "ventgate/gateway/records/patients/choose_patient.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "ventgate/gateway/records/patients/patient_events.hpp"

namespace ventgate::gateway {
namespace {

namespace held_because {
constexpr std::string_view nobody = "no patient";
constexpr std::string_view two = "two patients at once";
constexpr std::string_view away = "the patient is on leave or away from the bed";
constexpr std::string_view uncertain = "the time of a movement is ambiguous; send it with seconds and an offset";
constexpr std::string_view unidentified =
    "the patient's identifier is not of adt.authority, is shared with someone else, or was used after it was changed";
constexpr std::string_view moved = "no patient; ADT has moved the configured one";
constexpr std::string_view other_facility =
    "no patient; ADT names this bed only in another facility (if that is this one, add it to adt.facilities)";
constexpr std::string_view other_ventilator = "the patient is associated with another ventilator";
constexpr std::string_view disassociated = "the patient has been disassociated from this ventilator";
constexpr std::string_view discharged = "the patient was discharged, but is still associated with this ventilator";
}  // namespace held_because

// Everyone who has a claim on one placement in one period.
class Claims {
  using State = LocationInterval::State;

 public:
  // The configuration has named this patient, if any, since `since`.
  Claims(Transaction& transaction, const Placement& placement, Instant since, Period period)
      : transaction_(transaction),
        placement_(placement),
        period_(period),
        scope_(feed_scope(transaction)),
        on_device_(intervals_on(transaction, placement.device_eui64, period)),
        in_bed_(intervals_in(transaction, placement.location, period)) {
    std::erase_if(on_device_, [](const LocationInterval& interval) { return interval.state == State::gone; });
    if (placement.patient) {
      configured_ = {.patient = known_patient(transaction, placement.patient->identifier).identifier,
                     .period = {since, Instant::max()},
                     .visit = placement.patient->visit,
                     .account = placement.patient->account};
      // ADT overrides the configuration from its first movement of this patient on.
      for (const LocationInterval& interval : person(configured_->patient).intervals) {
        if (interval.device_eui64.empty() && interval.period.start >= since) {
          configured_->period.end = std::min(configured_->period.end, interval.period.start);
        }
      }
    }
    for (const auto* intervals : {&on_device_, &in_bed_}) {
      for (const LocationInterval& interval : *intervals) {
        person(interval.patient);
      }
    }
  }

  // Every time at which the answer may change, with the end of the period last.
  [[nodiscard]] std::set<Instant> boundaries() const {
    std::set<Instant> times{period_.start, period_.end, std::clamp(scope_.heard_until, period_.start, period_.end)};
    for (const auto& [id, known] : people_) {
      for (const LocationInterval& interval : known.intervals) {
        times.insert(std::clamp(interval.period.start, period_.start, period_.end));
        times.insert(std::clamp(interval.period.end, period_.start, period_.end));
      }
    }
    return times;
  }

  // `period` must have no boundary inside it.
  [[nodiscard]] Attribution attribute(Period period) const {
    const Instant time = period.start;
    std::vector<const LocationInterval*> claims = current(on_device_, time);
    std::string_view why_held;
    if (claims.empty()) {
      why_held = add_bed_claims(claims, time);
    }
    why_held = claims.empty() ? why_held : objection(claims, time);
    Attribution found{period, {placement_.location, placement_.device_eui64}, why_held};
    if (why_held.empty()) {
      found.placement.patient = patient_of(claims, time);
    }
    return found;
  }

 private:
  struct Person {
    mapping::Patient details;
    std::vector<LocationInterval> intervals;  // in any bed, and on any ventilator
  };

  const Person& person(const mapping::PatientId& id) {
    const auto [entry, added] = people_.try_emplace(id);
    Person& known = entry->second;
    if (added) {
      known = {known_patient(transaction_, id), intervals_of(transaction_, id)};
      std::erase_if(known.intervals, [&](const LocationInterval& interval) {
        return !interval.device_eui64.empty() && !is_known_device(transaction_, interval.device_eui64);
      });
      if (configured_ && configured_->patient == id) {
        fill_in(known.details, *placement_.patient);
      }
      if (const auto lookup = lookup_of(transaction_, id)) {
        fill_in(known.details, lookup->patient);
      }
    }
    return known;
  }

  [[nodiscard]] std::vector<const LocationInterval*> current(const std::vector<LocationInterval>& intervals,
                                                             Instant time) const {
    std::vector<const LocationInterval*> found;
    for (const LocationInterval& interval : intervals) {
      if (interval.period.contains(time) && time < scope_.heard_until) {
        found.push_back(&interval);
      }
    }
    return found;
  }

  // Returns the reason for holding the data, in case no one has a claim.
  std::string_view add_bed_claims(std::vector<const LocationInterval*>& claims, Instant time) const {
    std::string_view why_none = configured_ ? held_because::moved : held_because::nobody;
    bool uncertain = false;
    for (const LocationInterval* interval : current(in_bed_, time)) {
      const std::string& facility = interval->bed.facility;
      if (!facility.empty() && !scope_.facilities.empty() && !scope_.facilities.contains(facility)) {
        why_none = held_because::other_facility;
      } else if (interval->state == State::away) {
        why_none = held_because::away;
      } else if (interval->state == State::uncertain) {
        uncertain = true;
      } else {
        claims.push_back(interval);
      }
    }
    // Someone who may have come or gone does not dislodge a patient whom ADT is sure of.
    if (uncertain && claims.empty()) {
      return held_because::uncertain;
    }
    if (configured_ && configured_->period.contains(time)) {
      claims.push_back(&*configured_);
    }
    return why_none;
  }

  [[nodiscard]] std::string_view objection(const std::vector<const LocationInterval*>& claims, Instant time) const {
    const LocationInterval& first = *claims.front();
    for (const LocationInterval* claim : claims) {
      if (claim->patient != first.patient) {
        return held_because::two;
      }
      if (claim->state != State::present) {
        return claim->state == State::uncertain ? held_because::uncertain : held_because::unidentified;
      }
    }
    for (const LocationInterval* interval : current(people_.at(first.patient).intervals, time)) {
      const bool this_device = interval->device_eui64 == placement_.device_eui64;
      if (!interval->device_eui64.empty() && !this_device && interval->state != State::gone) {
        return held_because::other_ventilator;
      }
      // A bed does not undo a later disassociation, nor a forgotten association a later discharge.
      if (interval->state == State::gone && interval->period.start > first.period.start &&
          (this_device || interval->device_eui64.empty())) {
        return this_device ? held_because::disassociated : held_because::discharged;
      }
    }
    return {};
  }

  [[nodiscard]] mapping::Patient patient_of(std::vector<const LocationInterval*> claims, Instant time) const {
    const Person& known = people_.at(claims.front()->patient);
    mapping::Patient patient = known.details;
    // An association need not name the visit.
    std::ranges::copy_if(current(known.intervals, time), std::back_inserter(claims),
                         [](const LocationInterval* interval) { return interval->device_eui64.empty(); });
    for (const LocationInterval* claim : claims) {
      patient.visit = patient.visit.empty() ? claim->visit : patient.visit;
      patient.account = patient.account.empty() ? claim->account : patient.account;
    }
    return patient;
  }

  Transaction& transaction_;
  const Placement& placement_;
  Period period_;
  FeedScope scope_;
  std::vector<LocationInterval> on_device_;
  std::vector<LocationInterval> in_bed_;
  std::optional<LocationInterval> configured_;
  std::map<mapping::PatientId, Person> people_;
};

bool name_the_same_patient(const Placement& left, const Placement& right) {
  return left.patient && right.patient && left.patient->identifier == right.patient->identifier;
}

}  // namespace

std::vector<Attribution> attribute(Transaction& transaction, StreamId stream, Period period) {
  const std::vector<DatedPlacement> placements = placements_of(transaction, stream);
  std::vector<Attribution> found;
  Instant named_since = Instant::min();
  for (std::size_t i = 0; i < placements.size(); ++i) {
    const auto& [since, placement] = placements[i];
    named_since = i == 0 || name_the_same_patient(placements[i - 1].placement, placement) ? named_since : since;
    const Period part{i == 0 ? period.start : std::max(period.start, since),
                      i + 1 < placements.size() ? std::min(period.end, placements[i + 1].since) : period.end};
    if (part.start >= part.end) {
      continue;
    }
    const Claims claims(transaction, placement, named_since, part);
    const std::set<Instant> times = claims.boundaries();
    for (auto start = times.begin(), end = std::next(start); end != times.end(); start = end++) {
      Attribution next = claims.attribute({*start, *end});
      if (!found.empty() && found.back().placement == next.placement && found.back().why_held == next.why_held) {
        found.back().period.end = *end;
      } else {
        found.push_back(std::move(next));
      }
    }
  }
  return found;
}

Occupant occupant_of(Transaction& transaction, StreamId stream, Instant time) {
  const std::vector<Attribution> parts = attribute(transaction, stream, {time, time + Duration{1}});
  if (parts.empty() || !parts.front().placement.patient) {
    return {.why_nobody = parts.empty() ? held_because::nobody : parts.front().why_held};
  }
  const mapping::Patient& patient = *parts.front().placement.patient;
  return {.patient = patient, .weight = predicted_weight(patient, time)};
}

}  // namespace ventgate::gateway
