#pragma once

#include <string>

#include "ventgate/adapters/recording/options.hpp"

namespace ventgate::gateway {

// A run of `ventgate effort`.
struct EffortJob {
  std::string file;
  adapters::RecordingOptions reading;
  bool json_lines = false;
  std::string signals_file;
};

// Throws an input Error, after the summary, if the recording can give no effort at all.
void report_efforts(const EffortJob& job);

}  // namespace ventgate::gateway
