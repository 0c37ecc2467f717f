#pragma once

#include <deque>
#include <string>

#include "ventgate/core/waveform/waveform.hpp"

namespace ventgate::adapters {

// The journal text from one breath's time up to the next breath's.
struct BreathRecord {
  Instant time;
  std::string text;
};

// Writes a recording's events, whose times must be in UTC, as journal text that gives the same breaths. The sink adds
// each record to `records` once it is complete, and throws a configuration Error unless the device is a PB840.
WaveformSink journal_writer(std::deque<BreathRecord>& records, bool test_data);

}  // namespace ventgate::adapters
