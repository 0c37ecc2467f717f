#include "ventgate/gateway/ehr/delivery/sender.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/records/audit/events.hpp"

namespace ventgate::gateway {
namespace {

// `ventgate queue` works through the store, so the store is looked at this often.
constexpr Duration poll_interval = std::chrono::milliseconds{500};

// Outcomes are stored a batch at a time. These bound what a crash can cause to be sent again.
constexpr int largest_batch = 1024;
constexpr Duration longest_batch = std::chrono::milliseconds{50};

}  // namespace

Sender::Sender(std::string destination, RetrySettings retry, Database& database, Transport& transport, Clock clock,
               LeaseCheck has_lease)
    : destination_(std::move(destination)),
      subject_("destination " + destination_),
      retry_(retry),
      database_(database),
      transport_(transport),
      clock_(std::move(clock)),
      has_lease_(std::move(has_lease)) {}

bool Sender::step() {
  try {
    settle_attempts();
    const std::vector<Claim> claims = claim();
    send(claims);
    settle_attempts();
    store_trouble_.clear("the store works again");
    other_trouble_.clear("sending goes on");
    return !claims.empty();
  } catch (const Error& error) {
    Condition& trouble = error.kind() == ErrorKind::storage ? store_trouble_ : other_trouble_;
    trouble.report(error.what());
    return false;
  }
}

Duration Sender::pause() const {
  const Duration now = clock_().steady;
  Duration pause = wait_.until > now ? wait_.until - now : poll_interval;
  for (const auto& [bed, wait] : bed_waits_) {
    pause = wait.until > now ? std::min(pause, wait.until - now) : pause;
  }
  return std::min(pause, poll_interval);
}

std::vector<Claim> Sender::claim() {
  Transaction transaction(database_, Transaction::Mode::write);
  const DestinationControl control = control_of(transaction, destination_);
  const bool retry_requested = std::exchange(retry_requests_, control.retry_requests) != control.retry_requests;
  const Duration now = clock_().steady;
  wait_.until = retry_requested ? now : wait_.until;
  if (control.paused || wait_.until > now) {
    return {};
  }
  std::vector<std::string> waiting_beds;
  for (auto& [bed, wait] : bed_waits_) {
    wait.until = retry_requested ? now : wait.until;
    if (wait.until > now) {
      waiting_beds.push_back(bed);
    }
  }
  std::vector<Claim> claims = next_waiting(transaction, destination_, waiting_beds, batch_, has_lease_ && has_lease_());
  note_possible_delivery(transaction, claims);
  transaction.commit();
  return claims;
}

void Sender::send(const std::vector<Claim>& claims) {
  const Duration deadline = clock_().steady + longest_batch;
  int sent = 0;
  bool going = true;
  for (const Claim& claim : claims) {
    Attempt& attempt = unsettled_.emplace_back(Attempt{claim.seq});
    going = going && (!claim.leased || has_lease_());
    if (going) {
      attempt.outcome = transport_.send(claim.message);
      react(claim, *attempt.outcome);
      going = attempt.outcome->kind == Outcome::Kind::confirmed && clock_().steady < deadline;
      ++sent;
    }
  }
  // The batch shrinks only after a failure or a slow send. Growing it again after each short queue would cost syncs.
  batch_ = std::clamp(going ? std::max(batch_, 2 * sent) : sent / 2, 1, largest_batch);
}

void Sender::react(const Claim& claim, const Outcome& outcome) {
  const auto begin_wait = [&](Wait& wait) {
    wait.until = clock_().steady + std::max(wait.backoff.next(), outcome.retry_after.value_or(Duration::zero()));
    wait.trouble.report(outcome.reason + "; messages wait and will be sent again");
  };
  if (outcome.kind == Outcome::Kind::retry) {
    begin_wait(wait_);
    return;
  }
  wait_.backoff.reset();
  wait_.trouble.clear("the receiver answers again");
  if (outcome.kind == Outcome::Kind::retry_bed) {
    const std::string subject = subject_ + ", bed " + claim.bed;
    begin_wait(bed_waits_.try_emplace(claim.bed, Wait{Backoff(retry_), Condition(subject)}).first->second);
    return;
  }
  if (auto wait = bed_waits_.extract(claim.bed)) {
    wait.mapped().trouble.clear("messages go again");
  }
  if (outcome.kind == Outcome::Kind::confirmed) {
    ++delivered_;
  } else {
    ++set_aside_;
    log(LogLevel::warning, subject_,
        fmt::format("message {} of bed {} is set aside: {}; `ventgate queue show` has the reply", claim.message.id,
                    claim.bed, outcome.reason));
  }
}

// This write is not synced: if a power cut undoes it, the messages are only sent again.
void Sender::settle_attempts() {
  if (unsettled_.empty()) {
    return;
  }
  Transaction transaction(database_, Transaction::Mode::write_unsynced);
  const Instant now = clock_().wall;
  const bool audited = is_audited(transaction);
  std::optional<Outcome::Kind> noted;
  for (const Attempt& attempt : unsettled_) {
    settle(transaction, attempt.seq, attempt.outcome ? &*attempt.outcome : nullptr, now);
    if (attempt.outcome && audited) {
      note_export(transaction, attempt.seq, *attempt.outcome, now);
    }
    if (attempt.outcome && std::exchange(noted, attempt.outcome->kind) != attempt.outcome->kind) {
      note_outcome(transaction, destination_, *attempt.outcome, now);
    }
  }
  transaction.commit();
  unsettled_.clear();
}

}  // namespace ventgate::gateway
