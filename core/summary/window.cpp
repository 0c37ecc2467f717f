#include "ventgate/core/summary/window.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <utility>

namespace ventgate {
namespace {

constexpr std::array artifact_lists{&Window::artifacts, &Window::episodes, &Window::lost_frames};

}  // namespace

void Window::add_artifact(Instant start, const Breath& frame) {
  artifacts.push_back(start);
  if (frame.starts_episode) {
    episodes.push_back(start);
  }
  if (frame.artifact == Artifact::leak || frame.artifact == Artifact::suction) {
    lost_frames.push_back(start);
  }
  if (frame.artifact == Artifact::false_trigger && !frame.within_breath) {
    const Measurements& measured = frame.measured;
    pauses.push_back(
        {start, measured.duration(), frame.corrected ? 0 : std::max(0.0, measured.tve_ml - measured.tvi_ml)});
  }
}

Tally Window::tally() const {
  Tally tally;
  for (const Breath& breath : breaths) {
    tally.add(breath);
  }
  for (const Pause& pause : pauses) {
    tally.duration += pause.length;
    tally.tve_ml += pause.tve_ml;
  }
  return tally;
}

bool Window::simulated() const {
  return std::ranges::any_of(breaths, &Breath::simulated) || std::ranges::any_of(reports, &DeviceReport::simulated) ||
         std::ranges::any_of(strips, &Strip::simulated);
}

Window slice(const Window& window, Period period) {
  Window part{.period = period, .pbw_kg = window.pbw_kg};
  const auto within = [&](Instant time) { return period.contains(time); };
  std::ranges::copy_if(window.breaths, std::back_inserter(part.breaths), within,
                       [](const Breath& breath) { return breath.start->time; });
  for (const auto list : artifact_lists) {
    std::ranges::copy_if(window.*list, std::back_inserter(part.*list), within);
  }
  std::ranges::copy_if(window.pauses, std::back_inserter(part.pauses), within, &Pause::start);
  std::ranges::copy_if(window.reports, std::back_inserter(part.reports), within, &DeviceReport::time);
  for (const Strip& strip : window.strips) {
    // By counting, a strip can run a little past the end of its window.
    append_part(part.strips, strip, {period.start, period.end == window.period.end ? Instant::max() : period.end});
  }
  return part;
}

void append(Window& window, const Window& later) {
  std::ranges::copy(later.breaths, std::back_inserter(window.breaths));
  std::ranges::copy(later.pauses, std::back_inserter(window.pauses));
  for (const auto list : artifact_lists) {
    std::ranges::copy(later.*list, std::back_inserter(window.*list));
  }
}

void grade_volumes(Window& window, std::optional<double> pbw_kg, const VolumeLimits& limits) {
  window.pbw_kg = pbw_kg;
  for (Breath& breath : window.breaths) {
    grade_volume(breath, pbw_kg, limits);
  }
}

Windower::Windower(Duration length, Listener listener) : length_(length), listener_(std::move(listener)) {}

// An effective breath can come after an artifact that started later, since it may be exhaled in that frame.
void Windower::push(const Breath& breath) {
  if (Window* window = breath.artifact ? window_for(breath, last_artifact_) : nullptr) {
    window->add_artifact(breath.start->time, breath);
  }
  const std::optional<Breath> effective = fuser_.push(breath);
  if (Window* window = effective ? window_for(*effective, last_breath_) : nullptr) {
    // Nothing else of a bed takes as much memory, so they grow by a quarter and not by doubling.
    std::vector<Breath>& breaths = window->breaths;
    if (breaths.size() == breaths.capacity()) {
      breaths.reserve(breaths.size() + breaths.size() / 4 + 2);
    }
    breaths.push_back(*effective);
  }
}

void Windower::push(const DeviceReport& report) {
  if (Window* window = window_at(report.time)) {
    window->reports.push_back(report);
  }
}

void Windower::close_until(Instant time) {
  closed_until_ = std::max(closed_until_, window_start(time));
  while (has_ended_window(closed_until_)) {
    Window window = std::move(open_.front());
    open_.pop_front();
    listener_(std::move(window));
  }
}

void Windower::close_all() {
  if (!open_.empty()) {
    close_until(open_.back().period.end);
  }
}

Instant Windower::window_start(Instant time) const {
  return time - (time.time_since_epoch() % length_ + length_) % length_;
}

Window* Windower::window_for(const Breath& breath, Instant& last_start) {
  Window* window = breath.start && breath.start->time > last_start ? window_at(breath.start->time) : nullptr;
  if (window == nullptr) {
    ++left_out_;
  } else {
    last_start = breath.start->time;
  }
  return window;
}

Window* Windower::window_at(Instant time) {
  if (time < closed_until_) {
    return nullptr;
  }
  auto window = std::ranges::find_if(open_, [&](const Window& open) { return time < open.period.end; });
  if (window == open_.end() || time < window->period.start) {
    const Instant start = window_start(time);
    window = open_.insert(window, Window{.period = {start, start + length_}});
  }
  return &*window;
}

}  // namespace ventgate
