#pragma once

#include <filesystem>

#include "ventgate/adapters/pb840/decoder.hpp"
#include "ventgate/adapters/rate/rate_gate.hpp"

namespace ventgate::adapters {

// Turns a journal's text into waveform events. Samples that arrived at a wrong rate become a gap.
class JournalDecoder {
 public:
  explicit JournalDecoder(WaveformSink sink) : gate_(pb840_rate_hz, std::move(sink)) {}
  JournalDecoder(const JournalDecoder&) = delete;
  JournalDecoder& operator=(const JournalDecoder&) = delete;

  // Throws an input Error at a journal of a newer format.
  void feed(std::string_view text) { decoder_.feed(text); }
  void finish() { decoder_.finish(); }
  [[nodiscard]] const RateGate& gate() const { return gate_; }

 private:
  RateGate gate_;
  Pb840Decoder decoder_{[this](const WaveformEvent& event) { gate_.push(event); },
                        [this](const LinkEvent& event) { gate_.push(event); }};
};

// The last `size` bytes of a file, or all of a shorter one. Nothing if it cannot be read.
std::optional<std::string> read_tail(const std::filesystem::path& file, std::uintmax_t size);
// The latest time in a journal file, or `first` if it has no later one.
Instant last_time_in(const std::filesystem::path& file, Instant first);
// Decodes the last minute or so of a journal file, without checking the sample rate.
void decode_tail(const std::filesystem::path& file, WaveformSink sink);

// A hub's note of how far it has copied a collector's journal.
struct ReceiptNote {
  std::string collector;
  std::string position;
  bool overlapping = false;
  bool follows_end = false;  // the line before it ends a recording
  std::uintmax_t end = 0;    // the offset in the file just after the note
};

// Ignores a note that a crash has cut. Throws a storage Error or a filesystem_error if the file cannot be read.
std::optional<ReceiptNote> last_receipt_in(const std::filesystem::path& file);

}  // namespace ventgate::adapters
