#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string_view>

#include "ventgate/adapters/recording/options.hpp"
#include "ventgate/adapters/recording/report.hpp"
#include "ventgate/core/waveform/waveform.hpp"

namespace ventgate::adapters {

// A recorded waveform, read a little at a time into the sink that it was opened with.
class Recording {
 public:
  virtual ~Recording() = default;

  // Reads some tens of kilobytes, or what a pipe has to give. False once StreamEnd has been sent.
  // Throws an input Error that names the file, the line and the cause.
  virtual bool read_some() = 0;
  // From 0 to 1. Nothing if the length is not known, as on a pipe.
  [[nodiscard]] virtual std::optional<double> progress() const { return std::nullopt; }
  [[nodiscard]] virtual RecordingReport report() const { return {}; }
};

// A file in any format, a folder of them, or "-" for standard input. Throws an input Error if it cannot be opened.
// Where it has Pes or EMG, each breath's start carries the patient's effort.
std::unique_ptr<Recording> open_recording(const std::filesystem::path& path, const RecordingOptions& options,
                                          WaveformSink sink);

// The same, with only what the file itself says.
std::unique_ptr<Recording> open_plain_recording(const std::filesystem::path& path, const RecordingOptions& options,
                                                WaveformSink sink);

// A file that is in memory, read `block_size` bytes at a time. The bytes must outlive the recording.
std::unique_ptr<Recording> open_recording_in_memory(std::string_view bytes, const RecordingOptions& options,
                                                    WaveformSink sink, std::size_t block_size = 1 << 16);

}  // namespace ventgate::adapters
