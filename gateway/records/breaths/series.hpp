#pragma once

#include <optional>
#include <span>
#include <string>

#include "ventgate/core/summary/window.hpp"
#include "ventgate/gateway/platform/json/json.hpp"

// What the report and the console both plot, as the JSON that web/shared/plots.js reads. Times are milliseconds.
namespace ventgate::gateway {

// An unknown value becomes null.
Json json_number(std::optional<double> value, int decimals);
std::int64_t epoch_ms(Instant time);

// Every effective breath, in columns. It builds text and no Json tree, since a day has some 30,000 breaths.
class VolumeSeries {
 public:
  void add(Instant start, double tvi_ml, bool fused, Stacking stacking);
  [[nodiscard]] std::string json() const;

 private:
  std::string times_;
  std::string volumes_;
  std::string kinds_;
};

struct ManualEntry {
  Instant time;
  double tvi_ml = 0;
};

Json manual_entries_json(std::span<const ManualEntry> entries);

// The upper ends of the on-target and the mild class in mL. Null with no weight.
Json volume_limits_json(std::optional<double> pbw_kg, const VolumeLimits& limits);

// The trended quantities that the window has, by name: medians of breaths, and the ventilator's last settings.
Json trend_values(const Window& window);
// The name, label, unit and precision of each trended quantity.
Json trend_legend();

}  // namespace ventgate::gateway
