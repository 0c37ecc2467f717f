#include <ranges>

#include "ventgate/gateway/records/patients/history/steps.hpp"

namespace ventgate::gateway {
namespace {

bool cites(const PatientEvent& event, const PatientEvent& other) {
  return !event.association.empty() && event.association == other.association;
}

// Takes out what a correction or a cancellation replaces: what it cites, or else the last of its kind. After each new
// connection a manager reports its associations again, perhaps under new names, so those of the same time go too.
void take_out_replaced(PatientEvents& effective, const PatientEvent& amendment) {
  const auto of_kind = [&](const PatientEvent& event) { return event.kind == amendment.kind; };
  const auto cited = [&](const PatientEvent& event) { return of_kind(event) && cites(amendment, event); };
  auto newest_first = effective | std::views::reverse;
  auto target = std::ranges::find_if(newest_first, cited);
  target = target == newest_first.end() ? std::ranges::find_if(newest_first, of_kind) : target;
  if (target != newest_first.end()) {
    const mapping::Moment time = target->happened;
    std::erase_if(effective, [&](const PatientEvent& event) {
      return cited(event) || (of_kind(event) && event.happened == time);
    });
  }
}

PatientEvents effective_associations(const PatientEvents& events) {
  using enum PatientEvent::Action;
  PatientEvents effective;
  PatientEvents amendments;
  for (const PatientEvent& event : events) {
    if (event.action != report) {
      take_out_replaced(effective, event);
      amendments.push_back(event);
    }
    // A report that is sent again does not undo what has amended it.
    const auto amends_it = [&](const PatientEvent& amendment) {
      return cites(amendment, event) && amendment.kind == event.kind &&
             (event.kind == PatientEvent::Kind::association || !event.recorded);
    };
    if (event.action == correct || (event.action == report && std::ranges::none_of(amendments, amends_it))) {
      effective.push_back(event);
    }
  }
  return effective;
}

void add_associations(std::vector<LocationInterval>& found, const PatientEvents& events) {
  using enum LocationInterval::State;
  std::optional<bool> associated;
  for (const PatientEvent* event : by_time(events)) {
    const bool associates = event->kind == PatientEvent::Kind::association;
    if (associates == associated) {
      continue;
    }
    const auto [earliest, latest] = event->happened;
    if (associated.has_value()) {
      found.back().period.end = std::max(found.back().period.start, earliest);
    }
    associated = associates;
    LocationInterval interval{.device_eui64 = event->device_eui64,
                              .period = {earliest, latest},
                              .state = uncertain,
                              .visit = event->patient.visit,
                              .account = event->patient.account};
    if (earliest < latest) {
      found.push_back(interval);
    }
    interval.period = {latest, Instant::max()};
    interval.state = event->unchartable ? unidentified : present;
    interval.state = associates ? interval.state : gone;
    found.push_back(std::move(interval));
  }
}

}  // namespace

std::vector<LocationInterval> associations_of(const PatientEvents& events) {
  std::map<std::string, PatientEvents> by_device;
  for (const PatientEvent& event : events) {
    if (!event.device_eui64.empty()) {
      by_device[event.device_eui64].push_back(event);
    }
  }
  std::vector<LocationInterval> found;
  for (const auto& [device, own] : by_device) {
    add_associations(found, effective_associations(own));
  }
  return found;
}

}  // namespace ventgate::gateway
