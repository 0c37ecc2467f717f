#pragma once

#include <string>

#include "ventgate/adapters/recording/options.hpp"
#include "ventgate/gateway/app/analysis/rows.hpp"

namespace ventgate::gateway {

// A run of `ventgate effort`.
struct EffortJob {
  std::string file;
  adapters::RecordingOptions reading;
  RowFormat format = RowFormat::csv;
  std::string signals_file;
};

// Throws an input Error, after the summary, if the recording can give no effort at all.
void report_efforts(const EffortJob& job);

}  // namespace ventgate::gateway
