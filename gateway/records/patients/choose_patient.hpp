#pragma once

#include <string_view>
#include <vector>

#include "ventgate/gateway/records/patients/body_weight.hpp"
#include "ventgate/gateway/records/streams/streams.hpp"

// Chooses the patient for a stream's breaths. It reads only the store, so every process gets the same answer.
namespace ventgate::gateway {

// A period in which a stream's breaths are all one patient's, or all held.
struct Attribution {
  Period period;
  Placement placement;          // its patient is the one to chart for
  std::string_view why_held{};  // set if there is no patient; the text names no one
};

// Covers `period` in order, with a new entry wherever the patient or the placement changes.
std::vector<Attribution> attribute(Transaction& transaction, StreamId stream, Period period);

struct Occupant {
  std::optional<mapping::Patient> patient;
  std::string_view why_nobody;
  BodyWeight weight;  // says why not, if the patient gets no volume classes
};

// For a replay, `time` is that of the recording.
Occupant occupant_of(Transaction& transaction, StreamId stream, Instant time);

}  // namespace ventgate::gateway
