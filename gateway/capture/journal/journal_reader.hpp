#pragma once

#include <memory>
#include <optional>

#include "ventgate/adapters/journal/reader.hpp"
#include "ventgate/adapters/recording/recording.hpp"
#include "ventgate/gateway/capture/journal/journal.hpp"

namespace ventgate::gateway {

// A breath's class depends on those before it: a run of short ones, or the volume that a leak has lost. Reading starts
// this much early, so that it comes out as it did the first time.
constexpr Duration journal_warm_up = std::chrono::minutes{15};

// Decodes a journal, and can follow it as it grows. Live charting, recovery and late charting all read through it.
class JournalReader final : public adapters::Recording {
 public:
  // Starts with the file that holds `from`, less the warm-up.
  JournalReader(const Journal& journal, Instant from, WaveformSink sink)
      : journal_(journal), from_(from), decoder_(std::move(sink)) {}

  // Decodes a little. False if it has reached the end of what is written. Throws if a file cannot be read.
  bool follow();

  // Reads the journal as a recording, which ends at the journal's present end.
  bool read_some() override;

  [[nodiscard]] const adapters::RateGate& gate() const { return decoder_.gate(); }

 private:
  bool open_next();

  const Journal& journal_;
  Instant from_;
  adapters::JournalDecoder decoder_;
  std::optional<Instant> name_;
  std::shared_ptr<const File> file_;
  std::int64_t position_ = 0;
  std::optional<std::uint64_t> caught_up_at_;
};

}  // namespace ventgate::gateway
