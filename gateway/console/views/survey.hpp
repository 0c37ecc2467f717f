#pragma once

#include <string>
#include <vector>

#include "ventgate/adapters/recording/options.hpp"
#include "ventgate/gateway/console/views/excerpt.hpp"
#include "ventgate/gateway/records/breaths/series.hpp"

// What a report says of one recording.
namespace ventgate::gateway {

struct ReportedEvent {
  enum class Of { effective_breaths, graded_breaths, frames };

  std::string_view label;
  Of of;  // the whole of which its percentage is taken
  bool (*matches)(const Breath&);
  bool published = true;  // whether the published rules find it too
};

std::span<const ReportedEvent> reported_events();

struct EventCounts {
  Tally tally;
  std::uint64_t frames = 0;
  Duration length{};
  std::vector<std::uint64_t> events = std::vector<std::uint64_t>(reported_events().size());
  std::vector<std::uint64_t> episodes = events;  // counted only for the events that are frames
};

struct RecordingSurvey {
  std::string name;
  std::string device;
  bool simulated = false;
  std::vector<std::string> notes;
  // The first sample's time. Without it, as when the clock steps back, times count from 0.
  std::optional<Timestamp> start;
  Period span;
  EventCounts counts;
  std::vector<Window> minutes;  // in order, with their times on the time axis
  std::vector<Json> examples;   // for each of reported_events(); null if there is none
  std::vector<ManualEntry> manual_entries;
};

// Adds the recording to `total` too. Throws an input Error if it cannot be read or has no breath.
RecordingSurvey survey_recording(const std::string& file, const adapters::RecordingOptions& options,
                                 const EngineSettings& settings, EventCounts& total);

// Reads a CSV file of `time` or `t_s`, and `tvi_ml`, and gives each entry to the recordings within an hour of it.
// Returns how many are near none. Throws an input Error that names the line.
int add_manual_entries(const std::string& file, std::span<RecordingSurvey> surveys);

}  // namespace ventgate::gateway
