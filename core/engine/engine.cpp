#include "ventgate/core/engine/engine.hpp"

#include <algorithm>
#include <utility>

#include "ventgate/core/base/overloaded.hpp"
#include "ventgate/core/engine/measure.hpp"
#include "ventgate/core/signal/lanes.hpp"

namespace ventgate {
namespace {

bool is_possible(const FrameExtent& extent, const SampleLimits& limits) {
  return extent.flow_l_min.is_within(-limits.flow_l_min, limits.flow_l_min) &&
         extent.pressure_cmh2o.is_within(limits.lowest_cmh2o, limits.highest_cmh2o);
}

void append_first(std::vector<double>& to, std::span<const double> from, std::size_t count) {
  to.insert(to.end(), from.data(), from.data() + count);
}

}  // namespace

Engine::Engine(const EngineSettings& settings, Listener listener)
    : settings_(settings),
      listener_(std::move(listener)),
      classifier_(std::in_place_type<Classifier>, settings, [this](Breath breath) { release(breath); }),
      lung_(settings.stress_index, settings.mechanics, settings.guards) {
  if (settings.judges_inflations()) {
    classifier_.emplace<InflationClassifier>(settings_, [this](Breath& breath) { release(breath); });
  }
}

void Engine::push(const WaveformEvent& event) {
  std::visit(Overloaded{
                 [&](const StreamStart& start) {
                   if (start.rate_hz != frame_.rate_hz) {
                     interrupt();
                   }
                   frame_.rate_hz = start.rate_hz;
                   timeline_.set_rate(start.rate_hz);
                 },
                 [&](const ClockMark& mark) { set_clock(mark); },
                 [&](const ClockLost&) { timeline_.forget_clock(); },
                 [&](const BreathStart& start) { start_breath(start); },
                 [&](const BreathEnd&) { end_breath(true); },
                 [&](const Samples& samples) { add_samples(samples); },
                 [&](const Damage&) { damaged_ = true; },
                 [&](const Gap& gap) {
                   interrupt();
                   timeline_.skip(gap.missing);
                 },
                 [&](const StreamEnd&) { interrupt(); },
                 [](const ChannelSamples&) {},
                 [](const DeviceReport&) {},
             },
             event);
}

std::optional<Instant> Engine::settled_until() const {
  const Breath* oldest = std::visit([](const auto& classifier) { return classifier.waiting(); }, classifier_);
  if (oldest == nullptr && open_) {
    oldest = &*open_;
  }
  if (oldest != nullptr) {
    return oldest->start ? std::optional{oldest->start->time} : std::nullopt;
  }
  return reached_;
}

void Engine::set_clock(const ClockMark& mark) {
  const Duration jump = timeline_.mark(mark.stamp);
  if (!mark.steady && std::chrono::abs(jump) > clock_jitter_limit) {
    interrupt();
  }
  reached_ = mark.stamp.time - (mark.steady ? Duration::zero() : clock_jitter_limit);
}

void Engine::start_breath(const BreathStart& start) {
  end_breath(true);
  Breath& breath = open_.emplace();
  breath.vent_bn = start.number;
  breath.simulated = start.simulated;
  breath.effort = start.effort;
  breath.start = timeline_.now();
  breath.elapsed = timeline_.elapsed();
  // A jittery clock must not put a breath before the last one.
  if (last_start_ && breath.start && breath.elapsed <= *last_start_) {
    const Duration push_back = *last_start_ + frame_.duration_of(1) - breath.elapsed;
    breath.elapsed += push_back;
    breath.start->time += push_back;
  }
  last_start_ = breath.elapsed;
  if (breath.start) {
    reached_ = breath.start->time;
  }
  damaged_ = false;
}

void Engine::add_samples(const Samples& samples) {
  const std::size_t count = samples.flow_l_min.size();
  timeline_.advance(count);
  if (!open_) {
    // These belong to a breath whose start was lost, so the breaths around them are no neighbours.
    if (count > 0) {
      part_neighbours();
    }
    return;
  }
  const std::size_t room = frame_.samples_in(settings_.longest_breath) - frame_.size();
  append_first(frame_.flow_l_min, samples.flow_l_min, std::min(count, room));
  append_first(frame_.pressure_cmh2o, samples.pressure_cmh2o, std::min(count, room));
  if (count > room) {
    interrupt();
  }
}

void Engine::end_breath(bool complete) {
  if (!open_) {
    return;
  }
  if (frame_.size() == 0) {
    open_.reset();
    part_neighbours();
    return;
  }
  Breath& breath = *open_;
  breath.number = ++breaths_;
  breath.measured = measure(frame_);
  const FrameExtent extent{extent_of(frame_.flow_l_min), extent_of(frame_.pressure_cmh2o)};
  const bool measurable = !settings_.guards || (complete && is_possible(extent, settings_.samples));
  if (settings_.guards && (damaged_ || !measurable)) {
    breath.artifact = complete ? Artifact::damaged : Artifact::incomplete;
  }
  hand_over(extent, measurable);
  open_.reset();
}

void Engine::hand_over(const FrameExtent& extent, bool measurable) {
  if (spare_frames_.empty()) {
    spare_frames_.emplace_back();
  }
  waiting_frames_.splice(waiting_frames_.end(), spare_frames_, spare_frames_.begin());
  Frame& frame = waiting_frames_.back();
  frame.rate_hz = frame_.rate_hz;
  std::swap(frame, frame_);
  std::visit(Overloaded{[&](Classifier& published) { published.push(*open_); },
                        [&](InflationClassifier& inflations) { inflations.push(*open_, frame, extent, measurable); }},
             classifier_);
}

void Engine::interrupt() {
  end_breath(false);
  part_neighbours();
}

void Engine::part_neighbours() {
  std::visit([](auto& classifier) { classifier.flush(); }, classifier_);
  lung_.forget();
  episodes_.end();
}

void Engine::release(Breath& breath) {
  Frame& frame = waiting_frames_.front();
  breath.lung = lung_.analyse(breath, frame);
  breath.starts_episode = episodes_.starts_with(breath);
  listener_(breath, frame);
  frame.flow_l_min.clear();
  frame.pressure_cmh2o.clear();
  // Thousands of beds cannot keep many. They are freed slowly, since a restless patient soon needs them again.
  constexpr std::size_t most_spare = 2;
  constexpr std::uint64_t free_every = 16;
  spare_frames_.splice(spare_frames_.begin(), waiting_frames_, waiting_frames_.begin());
  if (spare_frames_.size() > most_spare && breath.number % free_every == 0) {
    spare_frames_.pop_back();
  }
}

}  // namespace ventgate
