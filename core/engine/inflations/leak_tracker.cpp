#include "ventgate/core/engine/inflations/leak_tracker.hpp"

#include <algorithm>

namespace ventgate {

void LeakTracker::push(const GasBalance& frame, bool measurable) {
  // A circuit that stays open would look like a leak of everything.
  entries_.push_back({frame, measurable && !frame.open_circuit});
}

std::optional<LeakEstimate> LeakTracker::next(bool last) {
  if (next_ == entries_.size()) {
    return std::nullopt;
  }
  const LeakLimits& limits = settings_->leak;
  const Duration at = entries_[next_].balance.start;
  const auto shortfall_ml = [&](const Entry& entry) {
    return entry.counts ? entry.balance.net_ml - limits.tolerance * entry.balance.in_ml : 0;
  };
  std::size_t first = next_;
  double before_ml = 0;
  for (; first > 0 && at - entries_[first - 1].balance.start <= limits.reach; --first) {
    before_ml += shortfall_ml(entries_[first - 1]);
  }
  std::size_t end = next_;
  // With nothing known before it, a frame that lets out more than it took in says nothing of a leak.
  if (Entry& entry = entries_[next_];
      first == next_ && entry.balance.net_ml < -limits.tolerance * entry.balance.in_ml) {
    entry.counts = false;
    ++end;
  }
  bool balanced = false;
  bool reached = false;
  for (double since_ml = 0; end < entries_.size() && !balanced && !reached; ++end) {
    const GasBalance& frame = entries_[end].balance;
    since_ml += shortfall_ml(entries_[end]);
    balanced = since_ml <= 0 && before_ml + since_ml <= 0;
    reached = frame.start + frame.duration - at >= limits.reach;
  }
  if (!balanced && !reached && !last) {
    return std::nullopt;
  }
  std::vector<GasBalance> around;
  for (std::size_t i = first; i < end && !balanced; ++i) {
    if (entries_[i].counts) {
      around.push_back(entries_[i].balance);
    }
  }
  ++next_;
  // In batches, as this is on every breath's way.
  constexpr std::size_t worth_erasing = 8;
  if (first >= worth_erasing) {
    entries_.erase(entries_.begin(), entries_.begin() + static_cast<std::ptrdiff_t>(first));
    next_ -= first;
  }
  return balanced ? LeakEstimate{} : estimate_leak(around, at, *settings_);
}

}  // namespace ventgate
