#include "ventgate/gateway/charting/alerts/alerter.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/records/messages/alert_log.hpp"
#include "ventgate/gateway/records/messages/outbox.hpp"
#include "ventgate/gateway/records/patients/choose_patient.hpp"
#include "ventgate/gateway/records/patients/patient_events.hpp"
#include "ventgate/mapping/alerts/pcd04.hpp"

namespace ventgate::gateway {
namespace {

mapping::PatientId patient_in(const Attribution& part) { return id_of(part.placement.patient); }

bool same_change(const AlertChange& left, const AlertChange& right) {
  return left.phase == right.phase && left.onset == right.onset && left.sign.time == right.sign.time &&
         left.sign.priority == right.sign.priority && left.sign.silenced == right.sign.silenced;
}

// Compares what should have been sent from one time on with what was.
class Alerter {
 public:
  Alerter(Transaction& transaction, const Config& config, const DestinationConfig& destination, const Origin& origin,
          Instant from, Instant now)
      : transaction_(transaction),
        config_(config),
        destination_(destination),
        origin_(origin),
        log_(transaction, origin.stream, destination.id),
        from_(from),
        now_(now),
        parts_(attribute(transaction, origin.stream, {from - longest_advisory, Instant::max()})) {}

  // False if the alert has never had a sign.
  bool reconcile(const mapping::AlertKind& kind, Instant complete_until) {
    const std::vector<Sign> signs = log_.signs(kind.rule.name, from_);
    if (signs.empty() || parts_.empty()) {
      return false;
    }
    std::vector<LoggedChange> logged = log_.changes(kind.rule.name, from_);
    std::optional<LoggedChange> before;
    for (; !logged.empty() && logged.front().change.sign.time < from_; logged.erase(logged.begin())) {
      before = logged.front();
    }
    const std::vector<AlertChange> due =
        due_changes(signs, {from_, std::max(complete_until, signs.back().time + Duration{1})}, before);
    const std::vector<const LoggedChange*> matched = match(due, logged);
    const std::set kept(matched.begin(), matched.end());
    for (const LoggedChange& each : logged) {
      if (!kept.contains(&each)) {
        log_.remove(each);
        if (each.seq) {
          take_back(transaction_, *each.seq, now_);
          ask_for_backfill(transaction_, origin_.stream);
        }
      }
    }
    std::string onset_message = before ? before->onset_message : "";
    for (std::size_t i = 0; i < due.size(); ++i) {
      onset_message = matched[i] != nullptr ? matched[i]->onset_message : send(kind, due[i], onset_message);
    }
    return true;
  }

 private:
  [[nodiscard]] const Attribution& part_at(Instant time) const {
    return *std::ranges::upper_bound(parts_, time, {}, [](const Attribution& part) { return part.period.end; });
  }

  bool is_for(const LoggedChange& logged, const Attribution& part) {
    return patient_in(part) ==
           (logged.patient.id.empty() ? logged.patient : known_patient(transaction_, logged.patient).identifier);
  }

  std::vector<AlertChange> due_changes(std::span<const Sign> signs, Period range,
                                       const std::optional<LoggedChange>& before) {
    Stay stay{.pbw_kg = [this](Instant time) {
      const auto& patient = part_at(time).placement.patient;
      return patient ? predicted_weight(*patient, time).pbw_kg : std::nullopt;
    }};
    std::vector<AlertChange> due;
    for (auto first = parts_.begin(), after = first; first != parts_.end(); first = after) {
      after = std::find_if(first, parts_.end(), [&](const Attribution& part) {
        return patient_in(part) != patient_in(*first) || part.placement.device_eui64 != first->placement.device_eui64;
      });
      stay.period = {first->period.start, std::prev(after)->period.end};
      const bool active =
          before && before->change.phase != AlertPhase::end && stay.period.start < from_ && is_for(*before, *first);
      std::ranges::move(alert_changes(stay, range, signs, active ? std::optional{before->change} : std::nullopt),
                        std::back_inserter(due));
    }
    return due;
  }

  // Returns, for each change that is due, the logged change that has already sent it, or null.
  std::vector<const LoggedChange*> match(const std::vector<AlertChange>& due, const std::vector<LoggedChange>& logged) {
    std::multimap<Instant, const LoggedChange*> unmatched;  // by onset
    for (const LoggedChange& each : logged) {
      unmatched.emplace(each.change.onset, &each);
    }
    std::vector<const LoggedChange*> matched;
    std::size_t start = 0;
    for (const AlertChange& change : due) {
      start = change.phase == AlertPhase::start ? matched.size() : start;
      // After one change that is sent anew, the rest of its alert must follow it.
      const bool unbroken = matched.size() == start || matched.back() != nullptr;
      const auto [first, last] = unmatched.equal_range(change.onset);
      const auto found = std::find_if(first, last, [&](const auto& entry) {
        const LoggedChange& each = *entry.second;
        return unbroken && !each.message.empty() && !each.withdrawn && same_change(each.change, change) &&
               is_for(each, part_at(change.sign.time));
      });
      matched.push_back(found == last ? nullptr : found->second);
      if (found != last) {
        unmatched.erase(found);
      }
    }
    // A withdrawal ends the alert at the receiver, so one that is still active has to start again.
    if (!due.empty() && due.back().phase != AlertPhase::end && due[start].phase == AlertPhase::start &&
        unmatched.contains(due.back().onset)) {
      matched.resize(start);
      matched.resize(due.size());
    }
    return matched;
  }

  // Returns the id of the alert's first message, which is empty if that is held.
  std::string send(const mapping::AlertKind& kind, const AlertChange& change, const std::string& onset_message) {
    const Attribution& part = part_at(change.sign.time);
    const bool starts = change.phase == AlertPhase::start;
    LoggedChange logged{.change = change, .patient = patient_in(part), .onset_message = starts ? "" : onset_message};
    if (!part.placement.patient) {
      logged.why_held = part.why_held;
    } else if (!starts && onset_message.empty()) {
      logged.why_held = "the start of the alert is held";
    } else {
      try {
        logged.message = enqueue_change(kind, logged, part.placement);
        logged.onset_message = starts ? logged.message : onset_message;
      } catch (const Error& error) {
        if (error.kind() != ErrorKind::input) {
          throw;
        }
        logged.why_held = error.what();
      }
    }
    log_.add(logged);
    return logged.onset_message;
  }

  std::string enqueue_change(const mapping::AlertKind& kind, const LoggedChange& logged, const Placement& placement) {
    const Instant time = logged.change.sign.time;
    const Envelope envelope =
        new_envelope(transaction_, destination_, origin_, {time, time + Duration{1}}, logged.patient);
    const mapping::Bed bed{origin_.bed, placement.location, placement.device_eui64};
    const mapping::Message message = mapping::build_alert(
        destination_.profile,
        {config_.site, bed, *placement.patient, destination_.receiver, now_, origin_.test_data, envelope.revision},
        kind, logged.change, logged.onset_message);
    enqueue(transaction_, envelope, message, now_);
    return message.id;
  }

  Transaction& transaction_;
  const Config& config_;
  const DestinationConfig& destination_;
  const Origin& origin_;
  AlertLog log_;
  Instant from_;
  Instant now_;
  std::vector<Attribution> parts_;
};

}  // namespace

void send_alerts(Transaction& transaction, const Config& config, const DestinationConfig& destination,
                 const Origin& origin, const Signs& fresh, bool review, Instant now) {
  AlertLog alert_log(transaction, origin.stream, destination.id);
  Instant horizon = alert_log.horizon();
  const Instant checkpoint = checkpoint_of(transaction, origin.stream, destination.id).value_or(horizon);
  bool added = false;
  for (const Sign& sign : fresh.signs) {
    // Signs before the checkpoint are logged already, and an engine that is still warming up may get them wrong.
    added = (sign.time >= checkpoint && alert_log.add(sign)) || added;
  }
  const Instant complete_until = std::max(checkpoint, fresh.complete_until.value_or(checkpoint));
  if (!added && !review && complete_until == checkpoint) {
    return;
  }
  const Instant from = review || alert_log.history_changed() ? horizon : std::max(horizon, checkpoint);
  if (complete_until > checkpoint) {
    set_checkpoint(transaction, origin.stream, destination.id, complete_until);
    horizon = std::max(horizon, complete_until - config.keep_messages);
  }
  Alerter alerter(transaction, config, destination, origin, from, now);
  for (const mapping::AlertKind& kind : destination.profile.alerts->kinds) {
    if (alerter.reconcile(kind, complete_until)) {
      alert_log.prune(kind.rule.name, horizon);
    }
  }
  alert_log.close(from, horizon);
}

}  // namespace ventgate::gateway
