#include "ventgate/gateway/console/views/survey.hpp"

#include <algorithm>
#include <deque>

#include <fmt/format.h>

#include "ventgate/adapters/pb840/decoder.hpp"
#include "ventgate/adapters/recording/recording.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"

namespace ventgate::gateway {
namespace {

template <Stacking Grade>
bool is_stacked_as(const Breath& breath) {
  return breath.bsa == Grade;
}

template <int Class>
bool is_of_volume_class(const Breath& breath) {
  return breath.tvv == Class;
}

template <Artifact... Kinds>
bool is_artifact_among(const Breath& breath) {
  return ((breath.artifact == Kinds) || ...);
}

void count_frame(EventCounts& counts, const Breath& frame, const std::optional<Breath>& effective) {
  ++counts.frames;
  counts.length += frame.measured.duration();
  if (effective) {
    counts.tally.add(*effective);
  }
  for (std::size_t i = 0; i < counts.events.size(); ++i) {
    const ReportedEvent& event = reported_events()[i];
    const bool found =
        event.of == ReportedEvent::Of::frames ? event.matches(frame) : effective && event.matches(*effective);
    counts.events[i] += found ? 1 : 0;
    counts.episodes[i] += found && frame.starts_episode ? 1 : 0;
  }
}

// Keeps the first occurrence of each event, with the frames around it.
class ExampleFinder {
 public:
  void push(const Breath& breath, const Frame& frame, const std::optional<Breath>& effective) {
    recent_.emplace_back(breath, frame);
    if (recent_.size() > frames_before + longest_subject) {
      recent_.pop_front();
    }
    for (std::size_t i = 0; i < examples_.size(); ++i) {
      Example& example = examples_[i];
      const ReportedEvent& event = reported_events()[i];
      const Breath* subject = event.of == ReportedEvent::Of::frames ? &breath : effective ? &*effective : nullptr;
      if (example.frames_due > 0) {
        --example.frames_due;
        example.frames.push_back(recent_.back());
      } else if (example.frames.empty() && subject != nullptr && event.matches(*subject)) {
        const auto shown = std::min(recent_.size(), frames_before + std::max<std::size_t>(2, subject->frames));
        example = {{recent_.end() - static_cast<std::ptrdiff_t>(shown), recent_.end()}, subject->number, frames_after};
      }
    }
  }

  template <class TimeOf>
  [[nodiscard]] std::vector<Json> examples(TimeOf time_of) const {
    std::vector<Json> found;
    for (const Example& example : examples_) {
      Excerpt excerpt;
      Instant focus;
      for (const auto& [breath, frame] : example.frames) {
        excerpt.add_frame(time_of(breath), breath, frame);
        focus = breath.number == example.number ? time_of(breath) : focus;
      }
      found.push_back(example.frames.empty() ? Json{} : excerpt.json().set("focus", Json::integer(epoch_ms(focus))));
    }
    return found;
  }

 private:
  static constexpr std::size_t frames_before = 1;
  static constexpr std::size_t longest_subject = 16;
  static constexpr int frames_after = 1;

  struct Example {
    std::vector<std::pair<Breath, Frame>> frames;
    std::uint64_t number = 0;
    int frames_due = 0;
  };

  std::deque<std::pair<Breath, Frame>> recent_;
  std::vector<Example> examples_ = std::vector<Example>(reported_events().size());
};

std::vector<Window> by_the_minute(std::vector<Breath> breaths) {
  // An effective breath comes after the artifacts in which it is exhaled.
  std::ranges::sort(breaths, {}, &Breath::number);
  std::vector<Window> minutes;
  for (const Breath& breath : breaths) {
    const Instant start = breath.start->time;
    if (minutes.empty() || start >= minutes.back().period.end) {
      const Instant minute = std::chrono::floor<std::chrono::minutes>(start);
      minutes.push_back({.period = {minute, minute + std::chrono::minutes{1}}});
    }
    if (breath.artifact) {
      minutes.back().add_artifact(start, breath);
    } else {
      minutes.back().breaths.push_back(breath);
    }
  }
  std::erase_if(minutes, [](const Window& minute) { return minute.breaths.empty(); });
  return minutes;
}

std::vector<std::string> survey_notes(const adapters::RecordingReport& report, const DeviceModel& device) {
  std::vector<std::string> notes = report.notes;
  if (report.damaged_lines > 0) {
    notes.push_back(fmt::format("damaged lines, which were passed over: {}", report.damaged_lines));
  }
  if (device != adapters::pb840_model() || report.breath_starts.found > 0) {
    notes.emplace_back("the asynchrony rules were validated on the PB840 alone, with its own breath marks");
  }
  return notes;
}

}  // namespace

std::span<const ReportedEvent> reported_events() {
  using enum ReportedEvent::Of;
  static constexpr auto events = std::to_array<ReportedEvent>({
      {"Double triggers", effective_breaths, [](const Breath& breath) { return breath.triggers == 2; }},
      {"Triple triggers, or more", effective_breaths, [](const Breath& breath) { return breath.triggers > 2; }, false},
      {"Doubtful breaths", effective_breaths, [](const Breath& breath) { return breath.doubtful; }, false},
      {"Corrected for a leak", effective_breaths, [](const Breath& breath) { return breath.corrected.has_value(); },
       false},
      {"Stacked breaths, mild", effective_breaths, is_stacked_as<Stacking::mild>},
      {"Stacked breaths, moderate", effective_breaths, is_stacked_as<Stacking::moderate>},
      {"Stacked breaths, severe", effective_breaths, is_stacked_as<Stacking::severe>},
      {"Volume on target", graded_breaths, is_of_volume_class<0>},
      {"Volume above target, mild", graded_breaths, is_of_volume_class<1>},
      {"Volume above target, moderate", graded_breaths, is_of_volume_class<2>},
      {"Volume above target, severe", graded_breaths, is_of_volume_class<3>},
      {"Coughs", frames, is_artifact_among<Artifact::cough>},
      {"Suction", frames, is_artifact_among<Artifact::suction>},
      {"Disconnections", frames, is_artifact_among<Artifact::disconnect>},
      {"Lost to a leak", frames, is_artifact_among<Artifact::leak>, false},
      {"False triggers", frames, is_artifact_among<Artifact::false_trigger>, false},
      {"Unusable frames", frames, is_artifact_among<Artifact::incomplete, Artifact::damaged, Artifact::no_inspiration>},
  });
  return events;
}

RecordingSurvey survey_recording(const std::string& file, const adapters::RecordingOptions& options,
                                 const EngineSettings& settings, EventCounts& total) {
  RecordingSurvey survey{.name = file == "-" ? "standard input" : file};
  Fuser fuser;
  ExampleFinder finder;
  std::vector<Breath> kept;  // effective breaths and artifacts
  Breath last;
  bool clocked = true;
  Engine engine(settings, [&](const Breath& breath, const Frame& frame) {
    const bool first = survey.counts.frames == 0;
    clocked = clocked && breath.start &&
              (first || (breath.start->time >= last.start->time && breath.start->zoned == last.start->zoned));
    if (first && breath.start) {
      survey.start = {breath.start->time - breath.elapsed, breath.start->zoned};
    }
    last = breath;
    survey.simulated = survey.simulated || breath.simulated;
    const std::optional<Breath> effective = fuser.push(breath);
    count_frame(survey.counts, breath, effective);
    count_frame(total, breath, effective);
    finder.push(breath, frame, effective);
    if (effective) {
      kept.push_back(*effective);
    }
    if (breath.artifact) {
      kept.push_back(breath);
    }
  });
  DeviceModel device;
  const auto recording = adapters::open_recording(file, options, [&](const WaveformEvent& event) {
    if (const auto* start = std::get_if<StreamStart>(&event)) {
      device = start->device;
    }
    engine.push(event);
  });
  while (recording->read_some()) {
  }
  if (survey.counts.frames == 0) {
    throw Error(ErrorKind::input, printable(survey.name, 400) + ": has no breath to report");
  }

  survey.device = trim(device.manufacturer + " " + device.model);
  survey.notes = survey_notes(recording->report(), device);
  if (const std::uint64_t corrected = survey.counts.tally.corrected; corrected > 0) {
    survey.notes.push_back(fmt::format("the inspired volumes of {} breaths are corrected for a leak", corrected));
  }
  if (!clocked && survey.start) {
    survey.notes.emplace_back("its clock steps back or is lost, so times count from the first sample");
    survey.start.reset();
  }
  const auto time_of = [&](const Breath& breath) { return clocked ? breath.start->time : Instant{breath.elapsed}; };
  survey.span = {survey.start.value_or(Timestamp{}).time, time_of(last) + last.measured.duration()};
  survey.examples = finder.examples(time_of);
  for (Breath& breath : kept) {
    breath.start = Timestamp{time_of(breath)};
  }
  survey.minutes = by_the_minute(std::move(kept));
  return survey;
}

}  // namespace ventgate::gateway
