#include "ventgate/gateway/records/patients/history/steps.hpp"

namespace ventgate::gateway {
namespace {

class Canceller {
  using Kind = PatientEvent::Kind;
  using Action = PatientEvent::Action;

 public:
  explicit Canceller(PatientEvents events) : events_(std::move(events)), cancelled_(events_.size()) {}

  PatientEvents run() && {
    for (std::size_t i = 0; i < events_.size(); ++i) {
      if (events_[i].action == Action::cancel && is_movement(events_[i])) {
        cancel(i);
      }
    }
    PatientEvents remaining;
    for (std::size_t i = 0; i < events_.size(); ++i) {
      if (!cancelled_[i]) {
        remaining.push_back(std::move(events_[i]));
      }
    }
    return remaining;
  }

 private:
  static Kind family_of(const PatientEvent& event) {
    return event.kind == Kind::registration ? Kind::admission : event.kind;
  }
  [[nodiscard]] Instant time_of(std::size_t index) const { return events_[index].happened.earliest; }

  [[nodiscard]] bool is_uncancelled(std::size_t index, Kind kind, const PatientEvent& in_visit_of) const {
    const PatientEvent& event = events_[index];
    return !cancelled_[index] && event.action == Action::report && family_of(event) == kind &&
           may_be_same_visit(event.patient.visit, in_visit_of.patient.visit);
  }

  // Among the events of this kind that were entered before the one at `before`, finds the last to have happened.
  [[nodiscard]] std::optional<std::size_t> latest(std::size_t before, Kind kind) const {
    std::optional<std::size_t> found;
    for (std::size_t i = 0; i < before; ++i) {
      if (is_uncancelled(i, kind, events_[before]) && (!found || time_of(i) >= time_of(*found))) {
        found = i;
      }
    }
    return found;
  }

  // False if the cancellation's real target seems not to have arrived, or to have been cancelled already.
  [[nodiscard]] bool is_plausible(std::size_t target, std::size_t index) const {
    const PatientEvent& cancellation = events_[index];
    const PatientEvent& event = events_[target];
    if (cancellation.kind == Kind::transfer) {
      // Its PV1-3 is where the patient was before the transfer.
      return !cancellation.bed || !is_same_bed(*cancellation.bed, event.bed.value_or(mapping::AssignedBed{}));
    }
    if (cancellation.kind == Kind::admission && (cancellation.patient.visit.empty() || event.patient.visit.empty())) {
      const auto discharge = latest(index, Kind::discharge);
      return !discharge || time_of(*discharge) < time_of(target);
    }
    const auto admission = latest(index, Kind::admission);
    return !admission || time_of(*admission) <= time_of(target);
  }

  // The event that happened at the cancellation's EVN-6, as HL7 asks, or else the latest one.
  [[nodiscard]] std::optional<std::size_t> target_of(std::size_t index) const {
    const PatientEvent& cancellation = events_[index];
    for (std::size_t i = index; i-- > 0;) {
      if (is_uncancelled(i, cancellation.kind, cancellation) && time_of(i) == time_of(index)) {
        return i;
      }
    }
    if (const auto target = latest(index, cancellation.kind); target && is_plausible(*target, index)) {
      return target;
    }
    // Where times are coarse or missing, the target can seem to have been entered later.
    for (std::size_t i = index + 1; i < events_.size(); ++i) {
      const bool unordered = !events_[i].recorded || events_[i].recorded == cancellation.recorded;
      if (is_uncancelled(i, cancellation.kind, cancellation) && time_of(i) == time_of(index) && unordered) {
        return i;
      }
    }
    return std::nullopt;
  }

  void cancel(std::size_t index) {
    PatientEvent& cancellation = events_[index];
    const auto target = target_of(index);
    if (!target) {
      // The admission may date from before the feed began, so its cancellation counts as a discharge.
      if (cancellation.kind == Kind::admission) {
        cancellation.kind = Kind::discharge;
        cancellation.action = Action::report;
      }
      return;
    }
    const PatientEvent& event = events_[*target];
    cancellation.happened = event.happened;
    cancelled_[*target] = true;
    for (std::size_t i = 0; i < index; ++i) {
      // It may have been sent twice with different times of entry.
      const bool twin =
          is_uncancelled(i, cancellation.kind, event) && time_of(i) == time_of(*target) && events_[i].bed == event.bed;
      cancelled_[i] = cancelled_[i] || twin;
      // The bed that an earlier cancellation named may be the very one that this one takes back.
      if ((cancellation.kind == Kind::admission || cancellation.kind == Kind::transfer) &&
          events_[i].action == Action::cancel && time_of(i) >= time_of(index) &&
          may_be_same_visit(events_[i].patient.visit, event.patient.visit)) {
        events_[i].bed.reset();
      }
    }
    if (cancellation.kind == Kind::admission) {
      cancel_visit(*target, index);
    }
  }

  // The movements that followed an admission go with it.
  void cancel_visit(std::size_t admission, std::size_t before) {
    const PatientEvent& admitted = events_[admission];
    Period visit{time_of(admission), Instant::max()};
    for (std::size_t i = 0; i < before; ++i) {
      if (is_uncancelled(i, Kind::admission, admitted) && time_of(i) > visit.start) {
        visit.end = std::min(visit.end, time_of(i));
      }
    }
    // Without a visit number, those of a stay that was already under way cannot be told from them.
    const auto other = latest(before, Kind::admission);
    const auto discharge = latest(before, Kind::discharge);
    const bool under_way = other && time_of(*other) <= visit.start &&
                           (!discharge || time_of(*discharge) < time_of(*other) || time_of(*discharge) > visit.start);
    for (std::size_t i = 0; i < before && !under_way; ++i) {
      const PatientEvent& event = events_[i];
      // A discharge can stay, since it puts no one in a bed.
      if (is_movement(event) && family_of(event) != Kind::admission && visit.contains(time_of(i)) &&
          (event.kind != Kind::discharge || event.action == Action::cancel) &&
          may_be_same_visit(event.patient.visit, admitted.patient.visit)) {
        cancelled_[i] = true;
      }
    }
  }

  PatientEvents events_;
  std::vector<bool> cancelled_;
};

}  // namespace

PatientEvents without_cancelled(PatientEvents events) { return Canceller(std::move(events)).run(); }

}  // namespace ventgate::gateway
