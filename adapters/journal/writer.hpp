#pragma once

#include <deque>
#include <string>

#include "ventgate/core/waveform/timeline.hpp"
#include "ventgate/core/waveform/waveform.hpp"

namespace ventgate::gateway {

// A breath's time and all that follows it, up to the next breath.
struct BreathRecord {
  Instant time;
  std::string text;
};

// Writes a PB840 recording's events as journal text that gives the same breaths. Their times must be in UTC.
class JournalWriter {
 public:
  explicit JournalWriter(bool test_data) : test_data_(test_data) {}

  // Throws a configuration Error at another ventilator's recording.
  void push(const WaveformEvent& event);

  // Those that are complete, for the caller to take.
  std::deque<BreathRecord> breath_records;

 private:
  void start_breath(const BreathStart& start);
  void add_samples(const Samples& samples);
  void note(std::string_view word, std::string_view more = {});
  void close_breath_record();

  bool test_data_;
  Timeline timeline_;
  std::optional<BreathRecord> open_;
};

}  // namespace ventgate::gateway
