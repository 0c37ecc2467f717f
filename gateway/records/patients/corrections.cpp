#include "ventgate/gateway/records/patients/corrections.hpp"

#include <algorithm>
#include <map>

#include "ventgate/gateway/records/messages/queue.hpp"
#include "ventgate/gateway/records/patients/choose_patient.hpp"
#include "ventgate/gateway/records/patients/patient_events.hpp"
#include "ventgate/gateway/records/streams/shares.hpp"

namespace ventgate::gateway {
namespace {

class Reviewer {
 public:
  Reviewer(Transaction& transaction, StreamId stream, Instant from)
      : transaction_(transaction),
        stream_(stream),
        from_(from),
        // A message that ends after `from` began at most the longest period before it.
        parts_(attribute(transaction, stream,
                         {std::max(from, Instant::min() + longest_period) - longest_period, Instant::max()})) {}

  void review_messages(Review& review, CorrectionPolicy policy, Instant now) {
    std::vector<std::int64_t> to_take_back;
    std::vector<std::pair<std::int64_t, CorrectionStatus>> correction_statuses;
    transaction_.each(
        "SELECT seq, period_start, period_end, patient, authority, standing = 'disputed', exposures > 0,"
        " state = 'waiting', format FROM messages INDEXED BY messages_by_time"
        " WHERE stream = ? AND period_end > ? AND standing IN ('charted', 'disputed') ORDER BY period_end",
        {stream_, from_}, [&](const Row& row) {
          const mapping::PatientId patient{row.text(3), row.text(4)};
          const bool right = !wrong_span(row.period(1), patient);
          const bool disputed = row.boolean(5);
          const bool possibly_delivered = row.boolean(6);
          // A receiver may no longer know a retired identifier, and a FHIR server's bed would wait for it for ever.
          const bool replaceable = !possibly_delivered || (right && row.text(8) == stored_name(mapping::Format::fhir));
          const bool outdated = replaceable && row.boolean(7) && survivor(patient) != patient;
          if (outdated || (!right && (!possibly_delivered || policy == CorrectionPolicy::automatic))) {
            to_take_back.push_back(row.integer(0));
          } else if (right == disputed) {
            correction_statuses.emplace_back(row.integer(0),
                                             right ? CorrectionStatus::charted : CorrectionStatus::disputed);
            ++(right ? review.upheld : review.disputed);
          }
        });
    for (const auto& [seq, correction_status] : correction_statuses) {
      transaction_.run("UPDATE messages SET standing = ? WHERE seq = ?", {correction_status, seq});
    }
    for (const std::int64_t seq : to_take_back) {
      ++(take_back(transaction_, seq, now) ? review.withdrawn : review.cancelled);
    }
  }

  std::optional<Period> wrong_but_pruned() {
    std::optional<Period> span;
    transaction_.each(
        "SELECT max(period_start, ?2), period_end, patient, authority FROM pruned_periods"
        " WHERE stream = ?1 AND period_end > ?2",
        {stream_, from_}, [&](const Row& row) {
          if (const auto wrong = wrong_span(row.period(0), {row.text(2), row.text(3)})) {
            widen(span, *wrong);
          }
        });
    return span;
  }

  void update_held_reasons() {
    for (const Attribution& part : parts_) {
      if (!part.placement.patient) {
        transaction_.run(
            "UPDATE held SET reason = ?1 WHERE stream = ?2 AND period_end > ?3 AND period_end <= ?4 AND reason <> ?1",
            {part.why_held, stream_, part.period.start, part.period.end});
      }
    }
  }

 private:
  static void widen(std::optional<Period>& span, Period more) {
    span = span ? Period{std::min(span->start, more.start), std::max(span->end, more.end)} : more;
  }

  const mapping::PatientId& survivor(const mapping::PatientId& id) {
    const auto [entry, added] = survivors_.try_emplace(id);
    return added ? entry->second = known_patient(transaction_, id).identifier : entry->second;
  }

  // Returns the span from the first to the last moment of `period` that is not this patient's.
  std::optional<Period> wrong_span(Period period, const mapping::PatientId& patient) {
    std::optional<Period> span;
    auto part = std::ranges::upper_bound(parts_, period.start, {}, [](const auto& each) { return each.period.end; });
    for (; part != parts_.end() && part->period.start < period.end; ++part) {
      if (!part->placement.patient || part->placement.patient->identifier != survivor(patient)) {
        widen(span, {std::max(period.start, part->period.start), std::min(period.end, part->period.end)});
      }
    }
    return span;
  }

  Transaction& transaction_;
  StreamId stream_;
  Instant from_;
  std::vector<Attribution> parts_;
  std::map<mapping::PatientId, mapping::PatientId> survivors_;
};

}  // namespace

Review review_stream(Transaction& transaction, StreamId stream, Instant from, CorrectionPolicy policy, Instant now) {
  Review review;
  if (is_followed(transaction, stream)) {
    defer_review(transaction, stream, from);
    return review;
  }
  transaction.each("SELECT bed FROM streams WHERE id = ?", {stream}, [&](const Row& row) { review.bed = row.text(0); });
  Reviewer reviewer(transaction, stream, from);
  reviewer.review_messages(review, policy, now);
  review.beyond_reach = reviewer.wrong_but_pruned();
  reviewer.update_held_reasons();
  ask_for_backfill(transaction, stream);
  return review;
}

std::vector<StreamId> take_reconfigured_streams(Transaction& transaction, CorrectionPolicy policy) {
  const FeedScope scope = feed_scope(transaction);
  mapping::Digest site;
  site.add(policy == CorrectionPolicy::approve ? "approve" : "automatic").add(scope.heard_until);
  for (const auto& names : {scope.facilities, known_devices(transaction)}) {
    for (const std::string& name : names) {
      site.add(name);
    }
  }
  const std::string site_basis = site.code();
  std::vector<StreamId> changed;
  for (const StreamId stream : all_streams(transaction)) {
    mapping::Digest basis;
    basis.add(site_basis);
    for (const auto& [since, placement] : placements_of(transaction, stream)) {
      add_placement(basis.add(since), placement);
    }
    if (transaction.run("INSERT INTO reviews VALUES (?1, ?2) ON CONFLICT DO UPDATE SET basis = ?2 WHERE basis <> ?2",
                        {stream, basis.code()}) > 0) {
      changed.push_back(stream);
    }
  }
  return changed;
}

int approve_corrections(Transaction& transaction, const std::optional<std::string>& bed, Instant now) {
  require_not_followed(transaction, bed);
  std::vector<QueuedMessage> disputes = disputed_messages(transaction, bed);
  std::erase_if(disputes, [&](const QueuedMessage& dispute) { return is_followed(transaction, dispute.stream); });
  std::map<StreamId, Instant> first_periods;
  for (const QueuedMessage& dispute : disputes) {
    take_back(transaction, dispute.seq, now);
    Instant& first = first_periods.try_emplace(dispute.stream, Instant::max()).first->second;
    first = std::min(first, dispute.period.start);
  }
  for (const auto& [stream, from] : first_periods) {
    Reviewer(transaction, stream, from).update_held_reasons();
    ask_for_backfill(transaction, stream);
  }
  return static_cast<int>(disputes.size());
}

}  // namespace ventgate::gateway
