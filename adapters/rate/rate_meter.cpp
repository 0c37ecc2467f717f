#include "ventgate/adapters/rate/rate_meter.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

namespace ventgate::adapters {
namespace {

// Far above the error of a ventilator's clock. A volume is wrong by as much as the rate is.
constexpr double largest_rate_error = 0.05;
// 38,400 baud carries six times the nominal rate, so anything faster is a backlog or a recording.
constexpr double burst_multiple = 7;
// Long enough to hold a prompt read.
constexpr Duration rate_block = std::chrono::seconds{4};
// A sample that is no further from the usual lag is on time.
constexpr Duration lag_jitter = std::chrono::milliseconds{200};
// Far shorter than the warm-up with which a journal is read again.
constexpr Duration rate_memory = std::chrono::minutes{2};
// The lag must drift in each third of the span, which a single stall does not. Longer spans show smaller errors.
constexpr std::size_t most_blocks_a_third = 3;
constexpr std::size_t blocks_kept = 3 * most_blocks_a_third + 1;

// Blocks align with the clock, and not with where the meter was started.
Duration end_of_block(Duration time) { return time - time % rate_block + rate_block; }

}  // namespace

RateMeter::RateMeter(double nominal_hz) : nominal_hz_(nominal_hz) {}

void RateMeter::note_arrival(std::uint64_t count, Duration time, bool simulated) {
  const Point point{count, time, time - static_cast<std::int64_t>(count) * from_seconds(1 / nominal_hz_)};
  // The steady clock goes back when the host restarts.
  if (last_ && (time < last_->time || time - last_->time > rate_memory)) {
    restart(last_->count);
  }
  if (!last_) {
    on_time_ = block_end_ = earlier_block_end_ = point;
    block_until_ = end_of_block(time);
  } else if (ends_block(point)) {
    close_block();
    block_until_ = end_of_block(time);
  }
  if (!since_pause_) {
    since_pause_ = point;
    run_ = {point, point};
    on_time_ = simulated && state_ != State::wrong ? point : on_time_;
  }
  if (!least_lagged_ || point.lag <= least_lagged_->lag) {
    least_lagged_ = point;
  }
  extend_run(point);
  undecided_since_ = undecided_since_.value_or(time);

  if (is_burst(point) || (simulated && point.lag <= on_time_.lag + lag_jitter)) {
    accept_early(point);
  } else if (state_ == State::nominal && std::chrono::abs(point.lag - on_time_.lag) <= lag_jitter) {
    accept(count);
  }
  last_ = point;
}

void RateMeter::note_gap(std::uint64_t count) {
  if (since_pause_ && last_->time - since_pause_->time >= rate_block / 5 && !is_one_delivery(*since_pause_, *last_)) {
    // The samples have shown their own rate, and the time that the gap takes says nothing about it.
    settle(count);
    blocks_.clear();
    least_lagged_.reset();
  }
  mark_pause();
  state_ = state_ == State::wrong ? state_ : State::unknown;
}

void RateMeter::note_time(std::uint64_t count) {
  if (std::exchange(timed_count_, count) == count && count > std::max(accepted_until_, refused_until_)) {
    settle(count);
  }
}

void RateMeter::settle(std::uint64_t count) {
  if (state_ != State::wrong && is_steady(run_) && (run_.drift == Drift::slow || !is_backlog(run_.last))) {
    mark_wrong(rate_between(run_.first, run_.last));
  }
  if (state_ == State::wrong || loss_from_) {
    refuse(count);
  } else {
    accept(count);
  }
  run_ = {};
  loss_from_.reset();
  mark_pause();
}

void RateMeter::restart(std::uint64_t count) {
  settle(count);
  state_ = State::unknown;
  last_.reset();
  blocks_.clear();
  least_lagged_.reset();
  paused_at_.reset();
}

void RateMeter::close_block() {
  earlier_block_end_ = std::exchange(block_end_, *last_);
  if (!least_lagged_) {
    return;
  }
  if (blocks_.size() == blocks_kept) {
    blocks_.erase(blocks_.begin());
  }
  const Point newest = blocks_.emplace_back(*std::exchange(least_lagged_, std::nullopt));
  if (const auto first = nominal_from()) {
    mark_nominal(*first, newest);
  } else if (const auto rate_hz = steady_wrong_rate()) {
    mark_wrong(*rate_hz);
  } else if (blocks_.size() > 1 && newest.time - undecided_since_.value_or(newest.time) > rate_memory) {
    mark_wrong(rate_between(blocks_.front(), newest));
  } else if (state_ == State::nominal && std::chrono::abs(newest.lag - on_time_.lag) > rate_block / 2) {
    // From here a fast stream could pass through the old lag, and seem on time for a moment.
    state_ = State::unknown;
  }
  if (state_ == State::wrong) {
    // The newer samples wait, because a backlog may yet show that the link was only congested.
    refuse(blocks_.front().count);
  }
}

void RateMeter::extend_run(const Point& point) {
  if (loss_from_ && point.lag <= loss_from_->lag + rate_block / 8) {
    loss_from_.reset();
  }
  // Over a shorter step, one sample more or less would seem a drift.
  if (point.time - run_.last.time < rate_block / 10) {
    return;
  }
  const Drift drift = drift_between(run_.last, point);
  run_ = drift == run_.drift ? Run{run_.first, point, drift, run_.steps + 1} : Run{run_.last, point, drift, 1};
  if (!loss_from_ && drift == Drift::slow && is_steady(run_)) {
    loss_from_ = run_.first;
  }
}

void RateMeter::mark_pause() {
  since_pause_.reset();
  paused_at_ = last_ ? std::optional{last_->time} : std::nullopt;
}

void RateMeter::accept_early(const Point& point) {
  if (state_ == State::wrong) {
    refuse(last_->count);
  }
  accept(point.count);
  state_ = State::unknown;
  on_time_ = point.lag < on_time_.lag ? point : on_time_;
  blocks_.clear();
  run_ = {point, point};
}

void RateMeter::mark_nominal(const Point& first, const Point& last) {
  const bool caught_up =
      last.time - on_time_.time <= rate_memory && std::chrono::abs(last.lag - on_time_.lag) <= rate_block / 4;
  if (!caught_up && (state_ == State::wrong || (loss_from_ && loss_from_->time < first.time))) {
    refuse(first.count);
  }
  accept(last.count);
  state_ = State::nominal;
  on_time_ = last;
}

void RateMeter::mark_wrong(double rate_hz) {
  // The figure is kept while it is about right, so that the log does not repeat itself.
  if (state_ != State::wrong || std::abs(rate_hz - wrong_rate_hz_) > largest_rate_error * wrong_rate_hz_) {
    wrong_rate_hz_ = rate_hz;
  }
  state_ = State::wrong;
}

void RateMeter::accept(std::uint64_t count) {
  accepted_until_ = std::max(accepted_until_, count);
  loss_from_.reset();
  undecided_since_.reset();
}

void RateMeter::refuse(std::uint64_t count) {
  refused_until_ = std::max(refused_until_, count);
  undecided_since_.reset();
}

// Only the end of a delivery is on time, so a block waits for it a little.
bool RateMeter::ends_block(const Point& point) const {
  return point.time >= block_until_ + (is_one_delivery(*last_, point) ? rate_block / 2 : Duration::zero());
}

std::optional<RateMeter::Point> RateMeter::nominal_from() const {
  // It takes more to overturn a verdict than to reach one.
  const std::size_t needed = state_ == State::wrong ? 4 : 3;
  if (blocks_.size() < needed) {
    return std::nullopt;
  }
  const auto latest = std::span(blocks_).last(needed);
  if (std::ranges::adjacent_find(latest, [](const Point& from, const Point& to) { return !is_level(from, to); }) ==
      latest.end()) {
    return latest.front();
  }
  // A link can be too uneven for that, and still be right on average.
  const bool all_undecided = blocks_.size() == blocks_kept && blocks_.front().count >= accepted_until_;
  const double error = std::abs(rate_between(blocks_.front(), blocks_.back()) / nominal_hz_ - 1);
  const double tolerance = state_ == State::wrong ? largest_rate_error / 2 : largest_rate_error;
  return all_undecided && error <= tolerance ? std::optional{blocks_.front()} : std::nullopt;
}

std::optional<double> RateMeter::steady_wrong_rate() const {
  const Point& newest = blocks_.back();
  for (std::size_t third = (blocks_.size() - 1) / 3; third > 0; --third) {
    const auto at = [&](std::size_t thirds_back) { return blocks_[blocks_.size() - 1 - thirds_back * third]; };
    // A few deliveries with pauses between them can seem steady by chance.
    if (third < most_blocks_a_third && paused_at_ >= at(3).time) {
      break;
    }
    const Drift drift = drift_between(at(1), newest);
    if (drift != Drift::none && drift == drift_between(at(2), at(1)) && drift == drift_between(at(3), at(2)) &&
        std::chrono::abs(newest.lag - at(3).lag) >= rate_block / 2 && (drift == Drift::slow || !is_backlog(newest))) {
      // The first third may still have had some of the right rate.
      return rate_between(at(2), newest);
    }
  }
  return std::nullopt;
}

RateMeter::Drift RateMeter::drift_between(const Point& from, const Point& to) const {
  const double multiple = rate_between(from, to) / nominal_hz_;
  if (multiple < 1 - largest_rate_error) {
    return Drift::slow;
  }
  return multiple > 1 + largest_rate_error && multiple <= burst_multiple ? Drift::fast : Drift::none;
}

// A breath that is sent whole comes at once, or at the speed of the line, which is five to six times its own.
bool RateMeter::is_one_delivery(const Point& from, const Point& to) const {
  return rate_between(from, to) > 3.5 * nominal_hz_;
}

// Measured from before any stall, so that the backlog of a wrong stream is none. The least is more than any one breath.
bool RateMeter::is_burst(const Point& point) const {
  const Duration span = std::max(point.time - earlier_block_end_.time, rate_block / 2);
  return static_cast<double>(point.count - earlier_block_end_.count) > burst_multiple * nominal_hz_ * to_seconds(span);
}

// Samples that come fast are only catching up while they are no earlier than they were before.
bool RateMeter::is_backlog(const Point& point) const {
  return point.time - on_time_.time <= rate_memory && point.lag > on_time_.lag - rate_block / 4;
}

bool RateMeter::is_level(const Point& from, const Point& to) {
  return std::chrono::abs(to.lag - from.lag) <= largest_rate_error * std::max(to.time - from.time, rate_block);
}

bool RateMeter::is_steady(const Run& run) {
  return run.drift != Drift::none && run.steps >= 4 && run.last.time - run.first.time >= rate_block * 3 / 4 &&
         std::chrono::abs(run.last.lag - run.first.lag) >= rate_block / 4;
}

double RateMeter::rate_between(const Point& from, const Point& to) {
  return static_cast<double>(to.count - from.count) / std::max(to_seconds(to.time - from.time), 0.001);
}

}  // namespace ventgate::adapters
