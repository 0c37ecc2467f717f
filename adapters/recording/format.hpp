#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "ventgate/adapters/recording/options.hpp"
#include "ventgate/adapters/recording/report.hpp"
#include "ventgate/core/waveform/waveform.hpp"

// All that a file format has to do with the rest of ventgate. See docs/developers/adding-a-ventilator.md.
namespace ventgate::adapters {

// A decoder's surroundings, which outlive it.
struct DecoderContext {
  RecordingOptions options;
  WaveformSink sink;
  RecordingReport report;
  std::string file;  // that is being read
  bool in_folder = false;

  // Throws an input Error. Line 0 stands for the whole file.
  [[noreturn]] void refuse(std::uint64_t line, std::string_view cause) const;
  void note(std::string_view text);
  // Counts the line, and returns the event to send in its place.
  Damage damage(std::uint64_t line);
};

// Turns the bytes of a file into waveform events, the same however they are split. It does no I/O. Text arrives
// unpacked, and as UTF-8 or an 8-bit code page.
class FormatDecoder {
 public:
  FormatDecoder() = default;
  virtual ~FormatDecoder() = default;
  FormatDecoder(const FormatDecoder&) = delete;
  FormatDecoder& operator=(const FormatDecoder&) = delete;

  virtual void feed(std::string_view bytes) = 0;
  // Sends what is left, and StreamEnd.
  virtual void finish() = 0;
  // The file has ended and another of this format follows. True if this decoder reads on through it.
  virtual bool continue_into_next_file() { return false; }
};

struct Format {
  std::string_view name;
  // Is asked of each line from the top, until a format says yes.
  bool (*recognises)(std::string_view line, const RecordingOptions&) = nullptr;
  std::unique_ptr<FormatDecoder> (*make_decoder)(DecoderContext&) = nullptr;
};

template <class Decoder>
std::unique_ptr<FormatDecoder> make_decoder(DecoderContext& context) {
  return std::make_unique<Decoder>(context);
}

// In the order in which they are asked. The last also gets the files that none recognises, and says what is wrong.
std::span<const Format> formats();

}  // namespace ventgate::adapters
