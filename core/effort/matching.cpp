#include "ventgate/core/effort/matching.hpp"

#include <algorithm>

namespace ventgate {
namespace {

// For values that a breath has only if an effort met it.
void add_met(std::optional<double>& sum, const std::optional<double>& part, bool first) {
  if (first) {
    sum = part;
  } else {
    add_known(sum, part);
  }
}

void assist(BreathEffort& breath, const Effort& effort) {
  const bool first = !breath.trigger_delay_s;
  add_met(breath.ptp_mus_cmh2o_s, effort.ptp_mus_cmh2o_s, first);
  add_met(breath.ptp_di_cmh2o_s, effort.ptp_di_cmh2o_s, first);
  add_met(breath.etp_uv_s, effort.selected_etp_uv_s, first);
  add_met(breath.ptp_mus_emg_cmh2o_s, effort.ptp_mus_emg_cmh2o_s, first);
  breath.trigger_delay_s = first ? effort.trigger_delay_s : breath.trigger_delay_s;
  breath.cycling_delay_s = effort.cycling_delay_s;
}

bool is_timed(std::span<const Interval> inspirations, std::size_t breath, const EffortSettings& settings) {
  constexpr double tolerance_s = 0.1;
  return settings.set_rate_per_min && breath > 0 &&
         inspirations[breath].from_s - inspirations[breath - 1].from_s >= 60 / *settings.set_rate_per_min - tolerance_s;
}

}  // namespace

std::vector<BreathEffort> match_efforts(std::vector<Effort>& efforts, const CleanSignals& signals,
                                        const BreathEffort& passive, const EffortSettings& settings) {
  // An effort that has just ended can still have triggered.
  constexpr double afterglow_s = 0.1;
  const std::vector<Interval>& inspirations = signals.inspirations;
  std::vector<BreathEffort> breaths(inspirations.size(), passive);
  for (std::size_t i = 0; i < breaths.size(); ++i) {
    breaths[i].auto_triggered = !is_timed(inspirations, i, settings);
  }
  for (Effort& effort : efforts) {
    const Interval& span = effort.interval;
    const auto first = static_cast<std::size_t>(
        std::ranges::upper_bound(inspirations, span.from_s, {}, &Interval::until_s) - inspirations.begin());
    const auto end = static_cast<std::size_t>(
        std::ranges::upper_bound(inspirations, span.until_s + afterglow_s, {}, &Interval::from_s) -
        inspirations.begin());
    if (effort.fault || (first >= end && first == 0)) {
      continue;
    }
    BreathEffort& breath = breaths[first < end ? first : first - 1];
    add_known(breath.ptp_mus_total_cmh2o_s, effort.ptp_mus_cmh2o_s);
    add_known(breath.ptp_di_total_cmh2o_s, effort.ptp_di_cmh2o_s);
    if (first < end) {
      effort.kind = Effort::Kind::assisted;
      effort.trigger_delay_s = inspirations[first].from_s - span.from_s;
      effort.cycling_delay_s = inspirations[end - 1].until_s - span.until_s;
      assist(breath, effort);
      std::for_each(breaths.data() + first, breaths.data() + end,
                    [](BreathEffort& met) { met.auto_triggered = false; });
    } else if (std::ranges::any_of(signals.occlusions,
                                   [&](const Occlusion& closed) { return closed.interval.overlaps(span); })) {
      effort.kind = Effort::Kind::occluded;
    } else {
      effort.kind = Effort::Kind::ineffective;
      ++*breath.ineffective_efforts;
    }
  }
  return breaths;
}

BreathEffort fuse_efforts(const BreathEffort& first, const BreathEffort& second) {
  if (first.fault || second.fault) {
    return {first.fault ? first.fault : second.fault};
  }
  BreathEffort fused = first;
  if (second.trigger_delay_s) {
    assist(fused, {.ptp_mus_cmh2o_s = second.ptp_mus_cmh2o_s,
                   .ptp_di_cmh2o_s = second.ptp_di_cmh2o_s,
                   .selected_etp_uv_s = second.etp_uv_s,
                   .ptp_mus_emg_cmh2o_s = second.ptp_mus_emg_cmh2o_s,
                   .trigger_delay_s = second.trigger_delay_s,
                   .cycling_delay_s = second.cycling_delay_s});
  }
  add_known(fused.ptp_mus_total_cmh2o_s, second.ptp_mus_total_cmh2o_s);
  add_known(fused.ptp_di_total_cmh2o_s, second.ptp_di_total_cmh2o_s);
  add_known(fused.ineffective_efforts, second.ineffective_efforts);
  return fused;
}

}  // namespace ventgate
