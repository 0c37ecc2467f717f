#pragma once

#include <string>
#include <vector>

#include "ventgate/adapters/recording/recording.hpp"
#include "ventgate/core/engine/settings.hpp"
#include "ventgate/gateway/app/analysis/rows.hpp"

namespace ventgate::gateway {

struct Analysis {
  std::vector<std::string> files;
  adapters::RecordingOptions reading;
  EngineSettings engine;
  RowFormat format = RowFormat::csv;
  unsigned jobs = 1;
};

// Prints rows on standard output, and each file's summary or error on standard error. A file that fails does not stop
// the others. True if all were read.
bool analyze(const Analysis& analysis);

}  // namespace ventgate::gateway
