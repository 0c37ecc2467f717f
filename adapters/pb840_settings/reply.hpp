#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ventgate/core/waveform/waveform.hpp"

// The settings, measurements and alarms that a Puritan Bennett 840 or 980 gives when it is asked.
namespace ventgate::adapters {

// SNDF is answered by MISCF. The older SNDA is answered by MISCA, which holds less and rounds more.
enum class SettingsCommand { sndf, snda };

constexpr std::string_view request_bytes(SettingsCommand command) {
  return command == SettingsCommand::sndf ? "SNDF\r" : "SNDA\r";
}

struct SettingsReply {
  std::string raw;
  std::vector<Reading> readings;     // in the catalogue's units; what does not apply is left out
  std::optional<std::string> fault;  // why it was rejected; then only `raw` is set
  std::string model;                 // "840" or "980"
  bool simulated = false;
};

// `raw` is one reply, from its opening "MISC" to the ETX, with or without the CR after it.
SettingsReply decode_settings_reply(std::string_view raw);

// The reply of a simulated 840 with these readings, marked as simulated. Other fields are blank.
std::string encode_simulated_reply(SettingsCommand command, std::span<const Reading> readings, Instant clock);

}  // namespace ventgate::adapters
