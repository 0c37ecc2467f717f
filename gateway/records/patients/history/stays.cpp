#include "ventgate/gateway/records/patients/history/steps.hpp"

namespace ventgate::gateway {
namespace {

// Where a patient is, from one movement to the next.
struct Whereabouts {
  mapping::AssignedBed bed;
  Instant not_before = Instant::min();  // if a cancellation names a bed, but not since when
  bool discharged = false;
  bool on_leave = false;
  bool departed = false;
  bool unidentified = false;
  bool order_unknown = false;
  std::string visit;
  std::string account;

  [[nodiscard]] bool in_bed() const { return bed.location != mapping::Location{}; }
  bool operator==(const Whereabouts&) const = default;
};

class Itinerary {
  using Kind = PatientEvent::Kind;

 public:
  void take(const PatientEvent& event) {
    if (event.action == PatientEvent::Action::cancel) {
      take_cancellation(event);
      return;
    }
    const bool always_counts = event.kind == Kind::admission || event.kind == Kind::transfer;
    if (!always_counts && is_of_another_visit(event)) {
      return;
    }
    if (always_counts || event.kind == Kind::registration) {
      place(event);
    } else if (event.kind == Kind::discharge) {
      discharge_ = {event.entered(), event.patient.visit, legs_.empty()};
      settle(event, {.discharged = true});
    } else if (event.kind == Kind::update) {
      amend(event);
    } else if (is_movement(event) && !now().discharged) {
      take_absence(event);
    }
  }

  [[nodiscard]] std::vector<LocationInterval> intervals() const {
    using enum LocationInterval::State;
    std::vector<LocationInterval> found;
    const auto add = [&](const Whereabouts& at, Period period, LocationInterval::State state) {
      if (at.in_bed() && period.start < period.end) {
        found.push_back({.bed = at.bed, .period = period, .state = state, .visit = at.visit, .account = at.account});
      }
    };
    for (std::size_t i = 0; i < legs_.size(); ++i) {
      const auto& [start, at] = legs_[i];
      const mapping::Moment end =
          i + 1 < legs_.size() ? legs_[i + 1].start : mapping::Moment{Instant::max(), Instant::max()};
      found.push_back({.period = {start.earliest, at.discharged ? end.latest : start.earliest}, .state = gone});
      add(at, {start.earliest, start.latest}, uncertain);
      add(at, {std::max(start.latest, at.not_before), end.earliest}, state_of(at));
      add(at, {end.earliest, end.latest}, uncertain);
    }
    for (const Instant time : cancelled_admissions_) {
      found.push_back({.period = {time, time}, .state = gone});
    }
    return found;
  }

 private:
  struct Leg {
    mapping::Moment start;
    Whereabouts at;
  };

  struct Discharge {
    Instant entered;
    std::string visit;
    bool ends_nothing = false;
  };

  static LocationInterval::State state_of(const Whereabouts& at) {
    using enum LocationInterval::State;
    if (at.order_unknown) {
      return uncertain;
    }
    if (at.on_leave || at.departed) {
      return away;
    }
    return at.unidentified ? unidentified : present;
  }

  static void take_visit(Whereabouts& at, const PatientEvent& event) {
    if (!event.patient.visit.empty() || event.erased.visit) {
      at.visit = event.patient.visit;
    }
    if (!event.patient.account.empty() || event.erased.account) {
      at.account = event.patient.account;
    }
  }

  [[nodiscard]] Whereabouts now() const { return legs_.empty() ? Whereabouts{} : legs_.back().at; }

  // A clinic visit or a stay in the emergency room can overlap the stay in this bed. A new number alone proves nothing,
  // since visits are renumbered.
  [[nodiscard]] bool is_of_another_visit(const PatientEvent& event) const {
    const Whereabouts at = now();
    return at.in_bed() && !may_be_same_visit(at.visit, event.patient.visit) &&
           (event.bed ? !is_same_bed(*event.bed, at.bed) : event.outpatient) &&
           (event.kind != Kind::registration || admitted_);
  }

  void settle(const PatientEvent& event, Whereabouts next) {
    placed_ = std::max(placed_, event.entered());
    if (!legs_.empty() && next == now()) {
      return;
    }
    if (!legs_.empty() && event.happened.earliest < legs_.back().start.latest && !is_same_bed(next.bed, now().bed)) {
      next.order_unknown = true;
    }
    legs_.push_back({event.happened, std::move(next)});
  }

  [[nodiscard]] Whereabouts moved_by(const PatientEvent& event) const {
    const bool begins = event.kind == Kind::admission || event.kind == Kind::registration;
    const Whereabouts at = now();
    Whereabouts next{.bed = event.bed.value_or(at.bed), .unidentified = event.unchartable};
    if (!begins && may_be_same_visit(at.visit, event.patient.visit)) {
      next.on_leave = at.on_leave;
      next.visit = at.visit;
      next.account = at.account;
    }
    if (next.bed.facility.empty() && next.bed.location == at.bed.location) {
      next.bed.facility = at.bed.facility;
    }
    take_visit(next, event);
    return next;
  }

  void place(const PatientEvent& event) {
    admitted_ = event.kind != Kind::registration;
    Whereabouts next = moved_by(event);
    next.order_unknown = is_contradicted_by_discharge(event);
    discharge_ = next.order_unknown ? discharge_ : std::nullopt;
    settle(event, std::move(next));
  }

  // A discharge that was entered after this movement of its own stay, but is dated before it, may have a coarse or a
  // wrong time. The patient has then probably left.
  [[nodiscard]] bool is_contradicted_by_discharge(const PatientEvent& event) const {
    if (!discharge_ || discharge_->entered <= event.entered() ||
        !may_be_same_visit(discharge_->visit, event.patient.visit)) {
      return false;
    }
    return event.kind == Kind::transfer || discharge_->ends_nothing ||
           (!discharge_->visit.empty() && !event.patient.visit.empty());
  }

  void take_absence(const PatientEvent& event) {
    const bool back = event.kind == Kind::return_from_leave || event.kind == Kind::arrival;
    Whereabouts next = now();
    // On the way out, PV1-3 may be where the patient is going.
    if (event.bed && (back ? !event.in_temporary_location : legs_.empty())) {
      next = moved_by(event);
    }
    if (event.kind == Kind::leave || event.kind == Kind::return_from_leave) {
      next.on_leave = !back;
    } else {
      next.departed = !back || event.in_temporary_location;
    }
    settle(event, std::move(next));
  }

  // The cancelled event has been removed already. The cancellation of a transfer or a discharge also says where the
  // patient was when it was entered, and that counts unless a movement was entered later.
  void take_cancellation(const PatientEvent& event) {
    if (event.kind == Kind::admission) {
      cancelled_admissions_.push_back(event.happened.earliest);
    }
    if ((event.kind != Kind::transfer && event.kind != Kind::discharge) || !event.bed || event.entered() < placed_ ||
        is_of_another_visit(event) || (!legs_.empty() && is_same_bed(*event.bed, now().bed))) {
      return;
    }
    Whereabouts next = moved_by(event);
    if (!legs_.empty() || event.kind == Kind::discharge) {
      next.not_before = event.entered();
    }
    settle(event, std::move(next));
  }

  // Visit and account numbers often follow the admission, and hold for all the time in this bed.
  void amend(const PatientEvent& event) {
    if (now().in_bed() && may_be_same_visit(now().visit, event.patient.visit) && !event.unchartable &&
        (event.bed ? is_same_bed(*event.bed, now().bed) : !event.outpatient)) {
      take_visit(legs_.back().at, event);
    }
  }

  std::vector<Leg> legs_;
  std::optional<Discharge> discharge_;  // until a new stay begins
  std::vector<Instant> cancelled_admissions_;
  Instant placed_ = Instant::min();  // when the movements so far were last entered
  bool admitted_ = false;
};

}  // namespace

std::vector<LocationInterval> stays_of(const PatientEvents& events) {
  Itinerary itinerary;
  for (const PatientEvent* event : by_time(events)) {
    itinerary.take(*event);
  }
  return itinerary.intervals();
}

}  // namespace ventgate::gateway
