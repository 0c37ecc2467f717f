#pragma once

#include <vector>

#include "ventgate/gateway/records/breaths/series.hpp"
#include "ventgate/gateway/records/streams/streams.hpp"

// Each stream's effective breaths and trends, so that the console can draw a day without reading the journal. It names
// no patient, and nothing is charted from it.
namespace ventgate::gateway {

// Also deletes what is more than `keep` older than the window.
void log_window(Transaction& transaction, StreamId stream, const Window& window, bool test_data, Duration keep);
void forget_other_streams(Transaction& transaction, std::span<const StreamId> kept);

struct LoggedBreath {
  Instant start;
  double tvi_ml = 0;
  bool fused = false;
  Stacking stacking = Stacking::none;
};

std::vector<LoggedBreath> logged_breaths(Transaction& transaction, StreamId stream, Period period);
std::optional<Instant> last_logged_breath(Transaction& transaction, StreamId stream);

struct LoggedWindow {
  Period period;
  Period breaths;  // from the first one's start to just after the last one's
  bool test_data = false;
  std::string values;  // JSON
};

// Returns the windows that have a breath in `period`.
std::vector<LoggedWindow> logged_windows(Transaction& transaction, StreamId stream, Period period);

}  // namespace ventgate::gateway
