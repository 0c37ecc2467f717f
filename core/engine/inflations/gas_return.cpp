#include "ventgate/core/engine/inflations/gas_return.hpp"

#include "ventgate/core/engine/rules.hpp"

namespace ventgate {
namespace {

// The volume at the sensor. A leak that does not show between breaths comes and goes with pressure, and its estimate
// is too rough to vouch for a large volume.
class SeenVolume {
 public:
  void inflate(const HeldFrame& frame) {
    peak_ml_ = std::max(peak_ml_, level_ml_ + frame.breath.measured.tvi_ml);
    level_ml_ += frame.balance.net_ml;
    lowest_ml_ = level_ml_;
    steady_leak_ = steady_leak_ || frame.leak.leak.flows_between_breaths;
  }

  void follow(double net_ml) {
    level_ml_ += net_ml;
    lowest_ml_ = std::min(lowest_ml_, level_ml_);
  }

  [[nodiscard]] bool is_plausible(const InflationLimits& limits) const {
    return steady_leak_ || peak_ml_ <= limits.large_ml || peak_ml_ - lowest_ml_ >= limits.least_seen_return * peak_ml_;
  }

 private:
  double peak_ml_ = 0;
  double level_ml_ = 0;
  double lowest_ml_ = 0;
  bool steady_leak_ = false;
};

bool is_open(const HeldFrame& frame) { return frame.balance.open_circuit; }
bool is_drawn(const HeldFrame& frame) { return frame.balance.below_ambient; }

// Clinicians have validated this shape, so it takes more evidence to overrule it.
bool is_plain_double_trigger(const Inflation& inflation, const EngineSettings& settings) {
  const auto is_suspect = [](const HeldFrame& frame) { return is_drawn(frame) || frame.breath.leak_suspected; };
  return std::distance(inflation.first, inflation.end) == 2 && !inflation.has_frame(is_suspect) &&
         starts_double_trigger(inflation.first->lung(), settings);
}

}  // namespace

GasReturn follow_gas(const Inflation& inflation, HeldFrames::const_iterator end, double deficit_ml,
                     const EngineSettings& settings) {
  using enum GasReturn::Share;
  const InflationLimits& limits = settings.inflation;
  const double volume_ml = inflation.height.peak_ml;
  const bool strict = inflation.is_fused() && !is_plain_double_trigger(inflation, settings);
  const double least = strict ? limits.least_fused_return : limits.least_return;
  // With no pressure behind it, only a full expiration shows that the gas was in a patient.
  const bool part_will_do = !inflation.has_frame(is_open);

  SeenVolume seen;
  double level_ml = 0;
  HeldFrames::const_iterator frame = inflation.first;
  for (; frame != inflation.end; ++frame) {
    seen.inflate(*frame);
    level_ml += frame->kept_ml;
  }
  GasReturn result;
  double allowance_ml = deficit_ml;
  for (Duration since_peak = inflation.height.length - inflation.height.peak_time;; ++frame) {
    if (seen.is_plausible(limits) && level_ml <= (1 - limits.sure_return) * volume_ml) {
      return {most, true};
    }
    if (seen.is_plausible(limits) && part_will_do && level_ml - allowance_ml <= (1 - least) * volume_ml) {
      result.share = part;
    }
    result.final = since_peak >= limits.return_time;
    if (result.final || frame == end) {
      return result;
    }
    const Duration whole = frame->balance.duration;
    const Duration in_time = std::min(whole, limits.return_time - since_peak);
    since_peak += whole;
    if (frame->measurable) {
      const double net_ml = in_time == whole ? frame->balance.net_ml : net_volume_ml(*frame->samples, in_time);
      seen.follow(net_ml);
      level_ml += net_ml - (frame->balance.net_ml - frame->kept_ml) * to_seconds(in_time) / to_seconds(whole);
      allowance_ml += settings.leak.tolerance * std::max(0.0, frame->lung().tvi_ml);
    }
  }
}

Artifact name_of_loss(const Inflation& inflation) {
  if (inflation.has_frame(is_drawn)) {
    return Artifact::suction;
  }
  if (inflation.has_frame(is_open)) {
    return Artifact::disconnect;
  }
  // A catheter draws without pause, so the ventilator triggers again at once, or never ends the inspiration.
  constexpr Duration longest_inspiration = std::chrono::milliseconds{2500};
  const bool unceasing = inflation.is_fused() || inflation.height.peak_time > longest_inspiration;
  return unceasing && !inflation.first->breath.leak_suspected ? Artifact::suction : Artifact::leak;
}

}  // namespace ventgate
