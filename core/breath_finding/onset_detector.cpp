#include "ventgate/core/breath_finding/onset_detector.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ventgate {
namespace {

constexpr double tick_rate_hz = 50;

// Leak and PEEP come from the last few breaths. Nothing is examined until there is something to take them from.
constexpr double baseline_window_s = 12;
constexpr double baseline_refresh_s = 0.5;
constexpr double warm_up_s = 6;

// Flows are above the leak. Heartbeat ripple stays below this, and a pressure rise without it is a cough or a push.
constexpr double least_inflow_l_min = 5;
constexpr double above_peep_cmh2o = 2.5;
constexpr double pressure_rise_cmh2o = 2;
constexpr double sustained_s = 0.06;
// A patient alone draws pressure down as flow rises. If both leap together, the ventilator gives some support.
constexpr double leap_s = 0.2;
constexpr double leap_l_min = 10;
constexpr double leap_cmh2o = 1.2;
// A patient who pulls hard can keep pressure from rising at all. Before a late trigger, up to 20 L/min flows in.
constexpr double strong_inflow_l_min = 28;
constexpr double look_back_s = 0.8;
// A typical airway resistance, 9 cmH2O/(L/s), which puts flow and pressure on one scale.
constexpr double cmh2o_per_l_min = 0.15;

// With no help from a ventilator for this long, smaller inflows are the breaths.
constexpr double unassisted_after_s = 15;
constexpr double least_unassisted_ml = 80;
constexpr double least_unassisted_l_min = 8;
constexpr double longest_inflow_s = 5;

double quantile(std::vector<double>& values, double share) {
  const auto nth = values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size()));
  std::nth_element(values.begin(), nth, values.end());
  return *nth;
}

// Also keeps sums finite, whatever a file holds.
double within_reason(double value) { return std::isnan(value) ? 0 : std::clamp(value, -1e4, 1e4); }

}  // namespace

OnsetDetector::OnsetDetector(double rate_hz)
    : samples_a_tick_(std::max(1L, std::lround(rate_hz / tick_rate_hz))),
      tick_s_(static_cast<double>(samples_a_tick_) / rate_hz) {}

void OnsetDetector::add(double flow_l_min, double pressure_cmh2o) {
  sum_.flow += within_reason(flow_l_min);
  sum_.pressure += within_reason(pressure_cmh2o);
  if (++summed_ < samples_a_tick_) {
    return;
  }
  points_.push_back({sum_.flow / static_cast<double>(summed_), sum_.pressure / static_cast<double>(summed_)});
  sum_ = {};
  summed_ = 0;
  if (end() >= ticks(warm_up_s)) {
    examine_ticks();
  }
  if (std::ssize(points_) > ticks(baseline_window_s)) {
    points_.pop_front();
    ++first_;
  }
}

void OnsetDetector::finish() {
  examine_ticks();
  if (last_assisted_ && !unassisted_for_long()) {
    std::erase_if(candidates_, [](const Candidate& candidate) { return candidate.weak; });
  }
  finished_ = true;
}

std::uint64_t OnsetDetector::settled_until() const {
  if (finished_) {
    return end() * samples_a_tick_ + summed_;
  }
  Tick settled = now_ - ticks(look_back_s) - 1;
  if (inflow_) {
    settled = std::min(settled, inflow_->start);
  }
  for (const Candidate& candidate : candidates_) {
    if (candidate.weak || (inspiring_ && !candidate.assisted && &candidate == &candidates_.back())) {
      settled = std::min(settled, candidate.tick);
    }
  }
  return std::max<Tick>(settled, 0) * samples_a_tick_;
}

std::optional<Onset> OnsetDetector::take_before(std::uint64_t sample) {
  if (candidates_.empty()) {
    return std::nullopt;
  }
  const Onset onset{static_cast<std::uint64_t>(candidates_.front().tick * samples_a_tick_),
                    candidates_.front().assisted};
  if (onset.sample >= std::min(sample, settled_until())) {
    return std::nullopt;
  }
  candidates_.pop_front();
  return onset;
}

void OnsetDetector::examine_ticks() {
  for (; now_ < end(); ++now_) {
    if (now_ % ticks(baseline_refresh_s) == 0) {
      estimate_baselines();
    }
    if (inspiring_) {
      follow_inspiration();
    } else {
      follow_expiration();
    }
    if (unassisted_for_long()) {
      for (Candidate& candidate : candidates_) {
        candidate.weak = false;
      }
    }
  }
}

// What flows in and never comes back is a leak or an offset. The median keeps a large breath from passing for one.
void OnsetDetector::estimate_baselines() {
  scratch_.clear();
  for (const Point& point : points_) {
    scratch_.push_back(point.flow);
  }
  const double mean = std::accumulate(scratch_.begin(), scratch_.end(), 0.0) / static_cast<double>(scratch_.size());
  const double median = quantile(scratch_, 0.5);
  leak_l_min_ = std::max(0.0, std::min(mean, median));
  scratch_.clear();
  for (const Point& point : points_) {
    if (point.flow <= std::max(median, leak_l_min_)) {
      scratch_.push_back(point.pressure);
    }
  }
  // Low, because a pause and the start of expiration are among these.
  peep_cmh2o_ = quantile(scratch_, 0.25);
}

// Inspiration is over when the ventilator lets go, which in a double trigger is before any air comes out.
void OnsetDetector::follow_inspiration() {
  const double flow = at(now_).flow - leak_l_min_;
  const double pressure = at(now_).pressure - peep_cmh2o_;
  peak_ = {std::max(peak_.flow, flow), std::max(peak_.pressure, pressure)};
  if (flow >= least_inflow_l_min && pressure >= above_peep_cmh2o) {
    note_assistance();
  }
  const bool let_go = flow < std::max(least_inflow_l_min, 0.25 * peak_.flow) && pressure < 0.4 * peak_.pressure + 1;
  const bool exhaling = flow < -least_inflow_l_min && pressure < 0.8 * peak_.pressure + 1;
  if (let_go || exhaling || now_ - phase_start_ > ticks(baseline_window_s)) {
    inspiring_ = false;
    phase_start_ = now_;
  }
}

void OnsetDetector::follow_expiration() {
  if (now_ - phase_start_ < ticks(sustained_s)) {
    return;
  }
  if (pressure_drives_flow() || both_leap()) {
    start_inspiration(true);
  } else if (flow_is_strong()) {
    start_inspiration(false);
  } else {
    follow_weak_inflow();
  }
}

bool OnsetDetector::pressure_drives_flow() const {
  const Point held = lowest_since(now_ - ticks(sustained_s) + 1);
  if (held.flow - leak_l_min_ < least_inflow_l_min || held.pressure - peep_cmh2o_ < above_peep_cmh2o) {
    return false;
  }
  const Point before = lowest_since(std::max(phase_start_, now_ - ticks(look_back_s)));
  return held.pressure - before.pressure >= pressure_rise_cmh2o && held.flow > before.flow;
}

bool OnsetDetector::both_leap() const {
  const Point held = lowest_since(now_ - ticks(sustained_s) + 1);
  const Point& before = at(std::max(phase_start_, now_ - ticks(leap_s)));
  return held.flow - std::max(before.flow, leak_l_min_) >= leap_l_min && held.pressure - before.pressure >= leap_cmh2o;
}

bool OnsetDetector::flow_is_strong() const {
  return lowest_since(now_ - ticks(sustained_s) + 1).flow - leak_l_min_ >= strong_inflow_l_min;
}

void OnsetDetector::follow_weak_inflow() {
  constexpr double noise_l_min = 1;
  const double flow = at(now_).flow - leak_l_min_;
  if (flow > noise_l_min) {
    if (!inflow_ || now_ - inflow_->start > ticks(longest_inflow_s)) {
      inflow_ = Inflow{now_ - 1};
    }
    inflow_->volume_ml += flow * tick_s_ * 1000 / 60;
    inflow_->peak_l_min = std::max(inflow_->peak_l_min, flow);
  } else if (inflow_) {
    if (inflow_->volume_ml >= least_unassisted_ml && inflow_->peak_l_min >= least_unassisted_l_min) {
      candidates_.push_back({.tick = inflow_->start, .weak = true});
      phase_start_ = now_;
    }
    inflow_.reset();
  }
}

void OnsetDetector::start_inspiration(bool assisted) {
  const bool on_their_own = !assisted && inflow_ && unassisted_for_long();
  // What is under way at the first sample may have begun before it.
  if (const Tick onset = on_their_own ? inflow_->start : corner(); onset > 0) {
    candidates_.push_back({.tick = onset});
  }
  inspiring_ = true;
  phase_start_ = now_;
  inflow_.reset();
  peak_ = {at(now_).flow - leak_l_min_, at(now_).pressure - peep_cmh2o_};
  if (assisted) {
    note_assistance();
  }
}

void OnsetDetector::note_assistance() {
  std::erase_if(candidates_, [](const Candidate& candidate) { return candidate.weak; });
  if (!candidates_.empty()) {
    candidates_.back().assisted = true;
  }
  last_assisted_ = now_;
}

// The point that lies furthest below the straight line from a while ago to now. Air that still flows out, or only
// seeps in ahead of the trigger, is before it.
OnsetDetector::Tick OnsetDetector::corner() const {
  const Tick earliest = std::max(phase_start_, now_ - ticks(look_back_s));
  Tick from = now_ - 1;
  while (from > earliest && at(from).flow > 0) {
    --from;
  }
  const auto drive = [&](Tick tick) { return at(tick).pressure + cmh2o_per_l_min * at(tick).flow; };
  // Half the slope, so that a rounded corner is cut at its beginning.
  const double slope = (drive(now_) - drive(from)) / static_cast<double>(now_ - from) / 2;
  Tick best = from;
  for (Tick tick = from + 1; tick < now_; ++tick) {
    if (drive(tick) - drive(best) < slope * static_cast<double>(tick - best)) {
      best = tick;
    }
  }
  return best;
}

bool OnsetDetector::unassisted_for_long() const {
  return now_ - last_assisted_.value_or(0) >= ticks(unassisted_after_s);
}

OnsetDetector::Point OnsetDetector::lowest_since(Tick first) const {
  Point lowest = at(now_);
  for (Tick tick = first; tick < now_; ++tick) {
    lowest = {std::min(lowest.flow, at(tick).flow), std::min(lowest.pressure, at(tick).pressure)};
  }
  return lowest;
}

OnsetDetector::Tick OnsetDetector::ticks(double seconds) const { return std::max(1L, std::lround(seconds / tick_s_)); }

}  // namespace ventgate
