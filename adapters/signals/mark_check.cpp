#include "ventgate/adapters/signals/mark_check.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace ventgate::adapters {
namespace {

// Longer than the outflow that can follow a trigger, and shorter than an inspiration.
constexpr double mark_side_s = 0.4;
constexpr double clear_flow_l_min = 3;
constexpr double longest_mark_check_s = 30;
constexpr int marks_to_accept = 3;
constexpr int marks_to_judge = 8;

}  // namespace

BreathMarkCheck::BreathMarkCheck(std::function<void()> on_misplaced, WaveformSink sink)
    : on_misplaced_(std::move(on_misplaced)), sink_(std::move(sink)) {}

void BreathMarkCheck::push(const WaveformEvent& event) {
  if (settled_) {
    sink_(event);
    return;
  }
  held_.hold(event);
  if (const auto* samples = std::get_if<Samples>(&event)) {
    for (std::size_t i = 0; i < samples->flow_l_min.size() && !settled_; ++i) {
      add(samples->flow_l_min[i]);
    }
  } else if (std::holds_alternative<BreathStart>(event)) {
    marks_.push_back(samples_);
    deadline_ = deadline_ > 0 ? deadline_ : samples_ + static_cast<std::uint64_t>(longest_mark_check_s * rate_hz_);
  } else if (const auto* start = std::get_if<StreamStart>(&event)) {
    rate_hz_ = start->rate_hz;
    side_ = std::max<std::size_t>(1, static_cast<std::size_t>(mark_side_s * rate_hz_));
    flow_.clear();
  } else if (std::holds_alternative<Gap>(event)) {
    flow_.clear();
  }
  if (!settled_ && (std::holds_alternative<StreamEnd>(event) || held_.overfull())) {
    settle();
  }
  if (settled_ || deadline_ == 0) {
    held_.release_all(sink_);
  }
}

void BreathMarkCheck::add(double flow_l_min) {
  flow_.push_back(flow_l_min);
  if (flow_.size() > 2 * side_) {
    flow_.pop_front();
  }
  for (++samples_; !marks_.empty() && marks_.front() + side_ <= samples_; marks_.pop_front()) {
    if (flow_.size() == 2 * side_) {
      judge_mark();
    }
  }
  if ((right_ >= marks_to_accept && wrong_ == 0) || right_ + wrong_ >= marks_to_judge || samples_ == deadline_) {
    settle();
  }
}

// The fall in flow shows expiration even where a leak keeps flow above zero.
void BreathMarkCheck::judge_mark() {
  const auto middle = flow_.begin() + static_cast<std::ptrdiff_t>(side_);
  const double before = std::accumulate(flow_.begin(), middle, 0.0) / static_cast<double>(side_);
  const double after = std::accumulate(middle, flow_.end(), 0.0) / static_cast<double>(side_);
  if (after < std::max(before, 0.0) - clear_flow_l_min) {
    ++wrong_;
  } else if (after > std::max(before, 0.0) + clear_flow_l_min) {
    ++right_;
  }
}

// Marks at both changes of phase are wrong half of the time. A cough or two is not enough.
void BreathMarkCheck::settle() {
  settled_ = true;
  if (wrong_ >= 2 && 3 * wrong_ >= 2 * right_) {
    on_misplaced_();
  }
}

}  // namespace ventgate::adapters
