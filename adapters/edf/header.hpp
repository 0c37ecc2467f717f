#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "ventgate/adapters/recording/format.hpp"
#include "ventgate/adapters/signals/label.hpp"

// Kemp et al., Electroencephalogr Clin Neurophysiol 82:391 (1992); Kemp and Olivan, Clin Neurophysiol 114:1755 (2003).
// EDFlib is not used: it reads only a seekable path, so no pipe, gzip or memory, and it refuses EDF+D.
namespace ventgate::adapters {

// The header is this long for the file, and as long again for each signal.
constexpr std::size_t edf_header_unit = 256;

struct EdfSignal {
  Label label;
  std::size_t offset = 0;   // of its bytes within a record
  std::size_t samples = 0;  // in a record
  double gain = 0;          // 0 if the header gives no range
  double zero = 0;

  [[nodiscard]] double value_at(std::string_view record, std::size_t sample) const {
    const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(record[offset + 2 * sample + i]); };
    return zero + gain * static_cast<std::int16_t>(byte(0) + 256 * byte(1));
  }
};

struct EdfHeader {
  DeviceModel device;
  std::optional<Instant> start;  // local time; nothing if it was removed
  std::optional<std::uint64_t> records;
  double record_s = 0;
  std::size_t record_bytes = 0;
  std::vector<EdfSignal> signals;
  std::optional<std::size_t> annotations;      // the first such signal, which has the time of each record
  std::optional<std::size_t> resmed_triggers;  // a signal of event codes
};

bool starts_like_edf(std::string_view bytes);
// The header's length, which its first `edf_header_unit` bytes state.
std::size_t edf_header_length(std::string_view bytes, const DecoderContext& context);
EdfHeader parse_edf_header(std::string_view bytes, const DecoderContext& context);

}  // namespace ventgate::adapters
