#include "ventgate/core/summary/tally.hpp"

#include <algorithm>

namespace ventgate {
namespace {

std::optional<double> mean_of_sum(double sum, std::uint64_t count) {
  return count == 0 ? std::nullopt : std::optional{sum / static_cast<double>(count)};
}

}  // namespace

void Tally::add(const Breath& effective) {
  const bool double_trigger = effective.dta != DoubleTrigger::none;
  ++breaths;
  double_triggers += double_trigger ? 1 : 0;
  asynchronous += double_trigger || effective.bsa != Stacking::none ? 1 : 0;
  leak_suspected += effective.leak_suspected ? 1 : 0;
  ++by_stacking.at(static_cast<std::size_t>(effective.bsa));
  if (effective.tvv) {
    ++by_volume_class.at(*effective.tvv);
  }
  duration += effective.measured.duration();
  tve_ml += effective.measured.tve_ml;
  fused_ml += effective.tvi_fused_ml.value_or(0);
  if (effective.triggers > 2) {
    ++triple_triggers;
    triple_ml += effective.measured.tvi_ml;
  }
  if (effective.doubtful) {
    ++doubtful;
    doubtful_fused += double_trigger ? 1 : 0;
  }
  if (effective.corrected) {
    ++corrected;
    leak_sum_l_min += effective.corrected->leak_l_min;
  }
}

std::optional<double> Tally::mean_double_ml() const {
  return mean_of_sum(fused_ml - triple_ml, plain_double_triggers());
}
std::optional<double> Tally::mean_triple_ml() const { return mean_of_sum(triple_ml, triple_triggers); }
std::optional<double> Tally::mean_leak_l_min() const { return mean_of_sum(leak_sum_l_min, corrected); }

bool Tally::has_volume_classes() const {
  return std::ranges::any_of(by_volume_class, [](std::uint64_t count) { return count > 0; });
}

std::optional<double> Tally::asynchrony_index_percent() const {
  return mean_of_sum(100.0 * static_cast<double>(asynchronous), breaths);
}

std::optional<double> Tally::rate_per_min() const {
  if (duration <= Duration::zero()) {
    return std::nullopt;
  }
  return 60.0 * static_cast<double>(breaths) / to_seconds(duration);
}

std::optional<double> Tally::minute_volume_l_min() const {
  if (duration <= Duration::zero()) {
    return std::nullopt;
  }
  return 60.0 * tve_ml / 1000 / to_seconds(duration);
}

}  // namespace ventgate
