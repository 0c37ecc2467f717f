#include "ventgate/core/breath_finding/breath_finder.hpp"

#include <algorithm>
#include <utility>

namespace ventgate {
namespace {

constexpr double first_mark_within_s = 20;
// Longer than any apnoea that a ventilator allows, so the marks have stopped and not the breaths.
constexpr double marks_stopped_after_s = 90;
// A start found this shortly before a mark is the same breath.
constexpr double same_breath_within_s = 1;

}  // namespace

BreathFinder::BreathFinder(DeviceMarks marks, BreathStartCounts& counts, WaveformSink sink)
    : marks_(marks), counts_(counts), sink_(std::move(sink)) {}

void BreathFinder::push(const WaveformEvent& event) {
  const auto* stream = std::get_if<StreamStart>(&event);
  if (const auto* samples = std::get_if<Samples>(&event)) {
    add_samples(*samples);
  } else if (const auto* start = std::get_if<BreathStart>(&event)) {
    take_mark(*start);
  } else if (stream != nullptr || std::holds_alternative<Gap>(event) || std::holds_alternative<StreamEnd>(event)) {
    rate_hz_ = stream != nullptr ? stream->rate_hz : rate_hz_;
    restart();
    sink_(event);
  } else if (state_ == State::following_marks || !std::holds_alternative<BreathEnd>(event)) {
    held_.hold(event);
  }
  if (held_.overfull()) {
    restart();
    sink_(Gap{});
  }
  release_until(settled_until());
}

void BreathFinder::ignore_marks() {
  marks_ = DeviceMarks::ignored;
  if (state_ == State::following_marks) {
    begin_stretch(State::finding);
  }
  state_ = State::finding;
}

void BreathFinder::add_samples(const Samples& samples) {
  for (std::size_t done = 0; done < samples.flow_l_min.size();) {
    const double patience_s = state_ == State::awaiting_marks ? first_mark_within_s : marks_stopped_after_s;
    const std::uint64_t deadline = stretch_start_ + samples_in(patience_s);
    if (state_ == State::following_marks && held_.end() >= deadline) {
      // The breath of the last mark never ended.
      held_.hold(Gap{});
      begin_stretch(State::finding);
    } else if (state_ == State::awaiting_marks && held_.end() >= deadline) {
      state_ = State::finding;
    }
    std::size_t count = samples.flow_l_min.size() - done;
    if (state_ != State::finding) {
      count = std::min(count, deadline - held_.end());
    }
    const Samples part{samples.flow_l_min.subspan(done, count), samples.pressure_cmh2o.subspan(done, count)};
    held_.hold(part);
    for (std::size_t i = 0; detector_ && i < count; ++i) {
      detector_->add(part.flow_l_min[i], part.pressure_cmh2o[i]);
    }
    done += count;
  }
}

void BreathFinder::take_mark(const BreathStart& start) {
  simulated_ = start.simulated;
  if (marks_ == DeviceMarks::ignored) {
    return;
  }
  begin_stretch(State::following_marks);
  held_.hold(start);
  ++counts_.marked;
}

void BreathFinder::begin_stretch(State state) {
  state_ = state;
  stretch_start_ = held_.end();
  detector_.reset();
  if (state != State::following_marks && rate_hz_ > 0) {
    detector_.emplace(rate_hz_);
  }
}

void BreathFinder::restart() {
  if (detector_) {
    detector_->finish();
  }
  release_until(held_.end());
  begin_stretch(marks_ == DeviceMarks::preferred ? State::awaiting_marks : State::finding);
}

void BreathFinder::release_until(std::uint64_t position) {
  while (const auto onset = detector_ ? detector_->take_before(position - stretch_start_) : std::nullopt) {
    held_.release_until(stretch_start_ + onset->sample, sink_);
    sink_(BreathStart{.simulated = simulated_});
    ++counts_.found;
    counts_.found_by_flow_alone += onset->assisted ? 0 : 1;
  }
  held_.release_until(position, sink_);
}

std::uint64_t BreathFinder::settled_until() const {
  if (!detector_) {
    return held_.end();
  }
  if (state_ == State::awaiting_marks) {
    return stretch_start_;
  }
  const std::uint64_t length = held_.end() - stretch_start_;
  const std::uint64_t margin = marks_ == DeviceMarks::preferred ? samples_in(same_breath_within_s) : 0;
  return stretch_start_ + std::min(detector_->settled_until(), length - std::min(length, margin));
}

std::uint64_t BreathFinder::samples_in(double seconds) const {
  return std::max<std::uint64_t>(1, static_cast<std::uint64_t>(seconds * rate_hz_));
}

}  // namespace ventgate
