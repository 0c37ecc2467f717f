#include "ventgate/adapters/table/time/arrival_clock.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "ventgate/core/waveform/timeline.hpp"

namespace ventgate::adapters {
namespace {

// Long enough for a burst to arrive, and for stamps in whole seconds to tick.
constexpr Duration arrival_look_ahead = std::chrono::seconds{3};
// Five minutes of a PB840. More within the look-ahead means a file that was stamped afterwards.
constexpr std::size_t longest_burst = 15'000;
// The device's clock and the computer's run apart slowly. Less than this may be jitter.
constexpr Duration largest_drift = std::chrono::milliseconds{500};
constexpr Duration quickest_drift = 20 * largest_drift;

}  // namespace

void ArrivalClock::add(std::optional<LineStamp> stamp, bool is_sample) {
  Arrival line{out_of_pace_ ? std::nullopt : stamp, from_seconds(static_cast<double>(samples_) / rate_hz_),
               newest_ ? newest_->run : 0};
  samples_ += is_sample ? 1 : 0;
  if (line.stamp && newest_) {
    if (line.stamp->kind == LineStamp::Kind::time_of_day) {
      line.stamp->time += round<std::chrono::days>(newest_->stamp->time - line.stamp->time);
    }
    if (line.stamp->kind != newest_->stamp->kind || line.stamp->time < newest_->stamp->time - clock_jitter_limit) {
      ++line.run;
      settle();
    }
  }
  if (line.stamp) {
    newest_ = line;
  }
  if (line.stamp && is_sample) {
    while (!promptest_.empty() && promptest_.back().run == line.run && promptest_.back().origin() >= line.origin()) {
      promptest_.pop_back();
    }
    promptest_.push_back(line);
  }
  lines_.push_back(line);
  while (ready_ < lines_.size() &&
         (!lines_[ready_].stamp || newest_->stamp->time - lines_[ready_].stamp->time > arrival_look_ahead)) {
    ++ready_;
  }
  if (lines_.size() - ready_ > longest_burst) {
    context_.note("the stamps before the lines do not keep pace with the samples, so they were not used");
    out_of_pace_ = true;
    settle();
  }
}

std::vector<WaveformEvent> ArrivalClock::take(std::uint64_t line_number) {
  const Arrival line = lines_.front();
  lines_.pop_front();
  --ready_;
  while (!promptest_.empty() && promptest_.front().counted < line.counted) {
    promptest_.pop_front();
  }
  if (out_of_pace_) {
    return std::exchange(marked_, {}) ? std::vector<WaveformEvent>(1, ClockLost{}) : std::vector<WaveformEvent>{};
  }
  // A breath's end mark before a gap belongs to the samples before it.
  if (!line.stamp || promptest_.empty() || promptest_.front().run != line.run ||
      line.origin() < promptest_.front().origin() - clock_jitter_limit) {
    return {};
  }
  return follow(line, promptest_.front().origin(), line_number);
}

std::vector<WaveformEvent> ArrivalClock::follow(const Arrival& line, Duration origin, std::uint64_t line_number) {
  std::vector<WaveformEvent> events;
  const Duration step = origin - std::exchange(last_origin_, origin);
  const bool same_run = marked_ && marked_->run == line.run;
  if (marked_ && (!same_run || std::chrono::abs(step) > clock_jitter_limit)) {
    events.emplace_back(Gap{same_run ? std::max(step, Duration{}) : Duration{}});
    if (!std::exchange(noted_jump_, true)) {
      context_.note(fmt::format("the stamps jump, first at line {}; no breath is measured across a jump", line_number));
    }
  } else if (marked_ && std::chrono::abs(origin - marked_origin_) <= largest_drift) {
    return events;
  } else if (marked_ && std::chrono::abs(step) < largest_drift / 2 &&
             line.counted - marked_->counted < quickest_drift) {
    context_.note(fmt::format("by their stamps, samples do not always arrive {:g} times a second", rate_hz_));
  }
  if (line.stamp->dated()) {
    events.emplace_back(ClockMark{{Instant{origin + line.counted}, line.stamp->kind == LineStamp::Kind::utc_date}});
  } else if (!same_run) {
    events.emplace_back(ClockLost{});
  }
  marked_ = line;
  marked_origin_ = origin;
  return events;
}

}  // namespace ventgate::adapters
