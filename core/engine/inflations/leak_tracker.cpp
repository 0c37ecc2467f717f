#include "ventgate/core/engine/inflations/leak_tracker.hpp"

#include <utility>

namespace ventgate {

void LeakTracker::push(const GasBalance& frame, bool measurable) {
  // A circuit that stays open would look like a leak of everything.
  const bool counts = measurable && !frame.open_circuit;
  const double shortfall_ml = counts ? frame.net_ml - settings_->leak.tolerance * frame.in_ml : 0;
  entries_.push_back({frame, counts, nearest_whole(1000 * shortfall_ml)});
}

std::optional<LeakEstimate> LeakTracker::next(bool last) {
  if (next_ == entries_.size()) {
    return std::nullopt;
  }
  const LeakLimits& limits = settings_->leak;
  Entry& entry = entries_[next_];
  const Duration at = entry.balance.start;
  for (; first_ < next_ && at - entries_[first_].balance.start > limits.reach; ++first_) {
    before_ul_ -= entries_[first_].shortfall_ul;
  }
  std::size_t end = next_;
  // With nothing known before it, a frame that lets out more than it took in says nothing of a leak.
  if (first_ == next_ && entry.balance.net_ml < -limits.tolerance * entry.balance.in_ml) {
    entry = {entry.balance};
    ++end;
  }
  bool balanced = false;
  bool reached = false;
  for (std::int64_t since_ul = 0; end < entries_.size() && !balanced && !reached; ++end) {
    const GasBalance& frame = entries_[end].balance;
    since_ul += entries_[end].shortfall_ul;
    balanced = since_ul <= 0 && before_ul_ + since_ul <= 0;
    reached = frame.start + frame.duration - at >= limits.reach;
  }
  if (!balanced && !reached && !last) {
    return std::nullopt;
  }
  std::optional<LeakEstimate> estimate(std::in_place);
  if (!balanced) {
    std::vector<GasBalance> around;
    around.reserve(end - first_);
    for (std::size_t i = first_; i < end; ++i) {
      if (entries_[i].counts) {
        around.push_back(entries_[i].balance);
      }
    }
    estimate = estimate_leak(around, at, *settings_);
  }
  before_ul_ += entry.shortfall_ul;
  ++next_;
  // In batches, as this is on every breath's way.
  constexpr std::size_t worth_erasing = 8;
  if (first_ >= worth_erasing) {
    entries_.erase(entries_.begin(), entries_.begin() + static_cast<std::ptrdiff_t>(first_));
    next_ -= std::exchange(first_, 0);
  }
  return estimate;
}

}  // namespace ventgate
