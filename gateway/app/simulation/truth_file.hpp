#pragma once

#include "ventgate/gateway/capture/live/playback.hpp"

namespace ventgate::gateway {

// Writes the true values as CSV, a row for each breath. Columns that `analyze` also prints have the same names.
Playback::Listener open_truth_file(const std::string& path);

}  // namespace ventgate::gateway
