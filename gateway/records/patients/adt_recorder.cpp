#include "ventgate/gateway/records/patients/adt_recorder.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "ventgate/gateway/platform/base/log.hpp"
#include "ventgate/gateway/records/patients/corrections.hpp"
#include "ventgate/gateway/records/patients/patient_events.hpp"

namespace ventgate::gateway {
namespace {

// If an update names another bed than the one that the patient is in, returns those of the two that are configured.
std::vector<std::string> contradicted_beds(const Config& config, Transaction& transaction,
                                           const mapping::PatientEvent& event) {
  if (event.kind != mapping::PatientEvent::Kind::update || !event.bed || event.outpatient) {
    return {};
  }
  std::vector<mapping::Location> locations;
  for (const LocationInterval& stay :
       intervals_of(transaction, known_patient(transaction, event.patient.identifier).identifier)) {
    if (stay.period.contains(event.happened.latest) && stay.device_eui64.empty()) {
      locations.push_back(stay.bed.location);
    }
  }
  if (std::ranges::count(locations, event.bed->location) > 0) {
    return {};
  }
  locations.push_back(event.bed->location);
  std::vector<std::string> beds;
  for (const BedConfig& bed : config.beds) {
    const auto& configured = bed.placement.patient;
    const bool agrees = configured && configured->identifier == event.patient.identifier &&
                        bed.placement.location == event.bed->location;
    if (!agrees && std::ranges::count(locations, bed.placement.location) > 0) {
      beds.push_back(bed.id);
    }
  }
  return beds;
}

// What a person should look into: the event is followed, but may mean that the history is wrong.
struct Doubt {
  std::string bed;
  std::string_view text;
};

// A ventilator may have left with its patient; or the disassociation was forgotten, and the newcomer is on it.
bool is_overridden(Transaction& transaction, const mapping::PatientEvent& event, const Placement& placement) {
  const mapping::PatientId newcomer = known_patient(transaction, event.patient.identifier).identifier;
  const Period moment{event.happened.latest, event.happened.latest + Duration{1}};
  const auto is_present = [](const LocationInterval& interval) {
    return interval.state == LocationInterval::State::present;
  };
  return std::ranges::any_of(
             intervals_in(transaction, placement.location, moment),
             [&](const LocationInterval& stay) { return is_present(stay) && stay.patient == newcomer; }) &&
         std::ranges::any_of(intervals_on(transaction, placement.device_eui64, moment),
                             [&](const LocationInterval& association) {
                               return is_present(association) && association.patient != newcomer;
                             });
}

void add_doubts(std::vector<Doubt>& doubts, const Config& config, Transaction& transaction,
                const mapping::PatientEvent& event) {
  for (std::string& bed : contradicted_beds(config, transaction, event)) {
    doubts.push_back({std::move(bed),
                      "an ADT update disagrees with the movements on who is in this bed; an update moves no one, so "
                      "check whether an admission, a transfer or a discharge was missed"});
  }
  for (const BedConfig& bed : config.beds) {
    if (event.bed && event.bed->location == bed.placement.location &&
        is_overridden(transaction, event, bed.placement)) {
      doubts.push_back({bed.id,
                        "ADT puts a patient in this bed while its ventilator is associated with another, who goes "
                        "first; check whether a disassociation was missed"});
    }
  }
}

void log_review(const Review& review) {
  const std::string subject = "bed " + review.bed;
  if (review.withdrawn + review.cancelled > 0) {
    log(review.withdrawn > 0 ? LogLevel::warning : LogLevel::info, subject,
        fmt::format("a correction withdraws {} messages and cancels {} that had not left", review.withdrawn,
                    review.cancelled));
  }
  if (review.disputed > 0) {
    log(LogLevel::warning, subject,
        fmt::format("a correction disputes {} messages, which wait for approval in `ventgate queue`", review.disputed));
  }
  if (review.upheld > 0) {
    log(LogLevel::info, subject, fmt::format("{} messages are no longer disputed", review.upheld));
  }
  if (const auto& span = review.beyond_reach) {
    log(LogLevel::error, subject,
        fmt::format("a correction reaches back past keep_messages: values between {} and {} may stand on the wrong "
                    "chart and cannot be withdrawn; correct them by hand",
                    format_iso(span->start, 0), format_iso(span->end, 0)));
  }
}

}  // namespace

void review_and_commit(Transaction& transaction, const Config& config, StreamId stream, Instant from, Instant now) {
  const Review review = review_stream(transaction, stream, from, config.corrections, now);
  transaction.commit();
  log_review(review);
}

void record_events(const Config& config, Database& database, std::span<const mapping::PatientEvent> events,
                   Instant now) {
  Transaction transaction(database, Transaction::Mode::write);
  std::map<StreamId, Instant> changed_from;
  std::vector<Doubt> doubts;
  bool from_the_future = false;
  for (const mapping::PatientEvent& event : events) {
    if (const auto change = add_event(transaction, event, now)) {
      for (const StreamId stream : change->streams) {
        Instant& from = changed_from.try_emplace(stream, change->from).first->second;
        from = std::min(from, change->from);
      }
      add_doubts(doubts, config, transaction, event);
      constexpr Duration tolerable_skew = std::chrono::minutes{5};
      from_the_future = from_the_future || (!change->streams.empty() && event.happened.earliest > now + tolerable_skew);
    }
  }
  // The reviews wait for the last event, so that they never see a swap of beds half done.
  std::vector<Review> reviews;
  reviews.reserve(changed_from.size());
  for (const auto& [stream, from] : changed_from) {
    reviews.push_back(review_stream(transaction, stream, from, config.corrections, now));
  }
  transaction.commit();
  std::ranges::for_each(reviews, log_review);
  for (const Doubt& doubt : doubts) {
    log(LogLevel::warning, "bed " + doubt.bed, doubt.text);
  }
  if (from_the_future) {
    log(LogLevel::warning, "adt",
        "an event is dated ahead of this machine's clock, and counts only from then; check both clocks and `timezone`");
  }
}

void record_configuration(const Config& config, Database& database, Instant now) {
  Transaction transaction(database, Transaction::Mode::write);
  if (config.adt) {
    open_feed(transaction, config.adt->facilities);
  } else {
    close_feed(transaction, now);
  }
  std::vector<Review> reviews;
  for (const StreamId stream : take_reconfigured_streams(transaction, config.corrections)) {
    reviews.push_back(review_stream(transaction, stream, Instant::min(), config.corrections, now));
  }
  transaction.commit();
  std::ranges::for_each(reviews, log_review);
}

}  // namespace ventgate::gateway
