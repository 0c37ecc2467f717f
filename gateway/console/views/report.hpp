#pragma once

#include <string>
#include <vector>

#include "ventgate/adapters/recording/options.hpp"
#include "ventgate/core/engine/settings.hpp"

namespace ventgate::gateway {

struct ReportRequest {
  std::vector<std::string> files;
  std::string manual_entries;  // a CSV file, or empty
  adapters::RecordingOptions reading;
  EngineSettings engine;
};

// One HTML page that needs no other file. Throws an input Error if any file cannot be read.
std::string write_report(const ReportRequest& request);

}  // namespace ventgate::gateway
