#include "ventgate/gateway/ehr/lookup/lookup_thread.hpp"

#include <map>
#include <ranges>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/ehr/fhir/auth/client.hpp"
#include "ventgate/gateway/ehr/lookup/patient_details.hpp"
#include "ventgate/gateway/platform/base/log.hpp"
#include "ventgate/gateway/platform/threads/worker.hpp"
#include "ventgate/gateway/records/audit/events.hpp"
#include "ventgate/gateway/records/patients/choose_patient.hpp"
#include "ventgate/gateway/records/patients/patient_events.hpp"

namespace ventgate::gateway {

class LookupThread::Poller {
 public:
  Poller(const Config& config, Database& database, std::vector<Origin> beds, std::string destination,
         const FhirSettings& settings, Clock clock)
      : config_(config),
        database_(database),
        beds_(std::move(beds)),
        destination_(std::move(destination)),
        lookup_(*settings.lookup),
        subject_(settings.log_subject + ", lookup"),
        clock_(std::move(clock)),
        client_(settings) {}

  bool delays_charting() {
    constexpr Duration longest_delay = std::chrono::seconds(2);
    if (history_has_changed()) {
      worker_.wake();
    }
    if (worker_.caught_up()) {
      delayed_since_.reset();
      return false;
    }
    const Duration now = clock_().steady;
    delayed_since_ = delayed_since_.value_or(now);
    return now - *delayed_since_ < longest_delay;
  }

 private:
  struct Task {
    std::string bed;
    mapping::PatientId patient;
  };

  bool history_has_changed() {
    Transaction transaction(database_, Transaction::Mode::read);
    return !streams_to_backfill(transaction, history_cursor_).empty();
  }

  Duration step(bool look_back) {
    try {
      const auto outage = clock_().steady < quiet_until_ ? std::nullopt : ask_about(due(look_back));
      if (outage && !worker_.stopping()) {
        trouble_.report(outage->reason + "; details stay as they are");
        quiet_until_ = clock_().steady + std::max(retry_interval(), outage->retry_after.value_or(Duration{}));
      }
    } catch (const Error& error) {
      trouble_.report(error.what());
    }
    return std::min<Duration>(std::chrono::seconds(5), lookup_.refresh);
  }

  [[nodiscard]] Duration retry_interval() const { return std::min<Duration>(std::chrono::minutes(1), lookup_.refresh); }

  // If the whole server fails, it stops and returns that failure.
  std::optional<Outcome> ask_about(const std::vector<Task>& tasks) {
    std::erase_if(next_try_, [now = clock_().steady](const auto& entry) { return entry.second <= now; });
    for (const Task& task : tasks) {
      if (!next_try_.try_emplace(task.patient, clock_().steady + retry_interval()).second) {
        continue;
      }
      auto result = look_up_details([&](const HttpRequest& request) { return client_.exchange(request); },
                                    {config_.site.identifier_systems.at(task.patient.authority), task.patient.id},
                                    lookup_.height_codes, clock_().wall);
      const auto* refused = std::get_if<Refusal>(&result);
      if (refused != nullptr && refused->outcome.kind == Outcome::Kind::retry) {
        // This outlasts the wait after an outage, so that a patient who makes the server fail blocks no other.
        next_try_[task.patient] = clock_().steady + 2 * retry_interval();
        return refused->outcome;
      }
      trouble_.clear("the server answers again");
      remark(task.bed, refused != nullptr ? refused->outcome.reason : std::get<LookedUp>(result).remark);
      if (auto* found = std::get_if<LookedUp>(&result)) {
        found->patient.identifier = task.patient;
        Transaction transaction(database_, Transaction::Mode::write_unsynced);
        record_lookup(transaction, found->patient, clock_().wall);
        note_audit_event(transaction,
                         {AuditEvent::Kind::imported, clock_().wall, false, destination_, "", task.patient});
        transaction.commit();
      }
    }
    return std::nullopt;
  }

  // Lists the patients to ask about: those in the beds now and, with `look_back`, those whose data is not charted yet.
  std::vector<Task> due(bool look_back) {
    const Instant now = clock_().wall;
    std::vector<Task> tasks;
    for (const Origin& bed : beds_) {
      Transaction transaction(database_, Transaction::Mode::read);
      const auto consider = [&](const std::optional<mapping::Patient>& patient, bool refresh) {
        if (!patient || !config_.site.identifier_systems.contains(patient->identifier.authority)) {
          return;
        }
        // A patient is looked up first if a detail is missing, and again when that lookup is old.
        const auto last = lookup_of(transaction, patient->identifier);
        if (last ? refresh && std::chrono::abs(now - last->time) >= lookup_.refresh
                 : !patient->sex || !patient->birth_date || !patient->height_cm) {
          tasks.push_back({bed.bed, patient->identifier});
        }
      };
      consider(occupant_of(transaction, bed.stream, now).patient, true);
      if (look_back) {
        // A new recording may be of any time, and a bed can have years of patients.
        constexpr int most_periods = 20;
        const auto parts =
            attribute(transaction, bed.stream, {uncharted_from(transaction, bed.stream), Instant::max()});
        for (const Attribution& part : parts | std::views::reverse | std::views::take(most_periods)) {
          consider(part.placement.patient, false);
        }
      }
    }
    return tasks;
  }

  Instant uncharted_from(Transaction& transaction, StreamId stream) const {
    Instant from = Instant::max();
    for (const DestinationConfig& destination : config_.destinations) {
      from = std::min({from, checkpoint_of(transaction, stream, destination.id).value_or(Instant::min()),
                       earliest_unsettled(transaction, stream, destination.id).value_or(from)});
    }
    return from;
  }

  void remark(const std::string& bed, const std::string& text) {
    remarks_.try_emplace(bed, subject_ + ", bed " + bed).first->second.update(text, "it works again");
  }

  const Config& config_;
  Database& database_;
  std::vector<Origin> beds_;
  std::string destination_;
  const LookupSettings& lookup_;
  std::string subject_;
  Clock clock_;

  // Only the thread that charts uses these two.
  std::int64_t history_cursor_ = 0;
  std::optional<Duration> delayed_since_;

  // Only the worker's thread uses these.
  FhirClient client_;
  Condition trouble_{subject_};
  std::map<mapping::PatientId, Duration> next_try_;
  std::map<std::string, Condition> remarks_;  // by bed
  Duration quiet_until_ = Duration::min();    // after an outage

  Worker worker_{{.step = [this](bool woken) { return step(woken); }, .cancel = [this] { client_.cancel(); }}};
};

LookupThread::LookupThread(const Config& config, Database& database, const std::vector<Origin>& beds,
                           const Clock& clock) {
  for (const DestinationConfig& destination : config.destinations) {
    if (const auto* fhir = std::get_if<FhirSettings>(&destination.transport); fhir != nullptr && fhir->lookup) {
      poller_ = std::make_unique<Poller>(config, database, beds, destination.id, *fhir, clock);
    }
  }
}

LookupThread::~LookupThread() = default;

bool LookupThread::delays_charting() { return poller_ && poller_->delays_charting(); }

}  // namespace ventgate::gateway
