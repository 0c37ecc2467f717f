#include "ventgate/core/engine/inflations/inflation.hpp"

#include "ventgate/core/engine/measure.hpp"
#include "ventgate/core/engine/rules.hpp"

namespace ventgate {
namespace {

// The paper's rule, and for a later frame the same ratio against all that is in the lung by then. A pause before the
// next trigger is no expiration either, although the frame is not short, unless an emptied lung has nothing to let out.
bool is_unexhaled(const Measurements& frame, const Height& height, bool emptied, const EngineSettings& settings) {
  const double exhaled = 1 - height.level_ml / height.peak_ml;
  const bool later = height.length > frame.duration();
  return starts_double_trigger(frame, settings) ||
         (later && is_short(frame, settings) && exhaled < settings.double_trigger.ratio) ||
         (!emptied && frame.e_time <= settings.inflation.longest_pause && exhaled < settings.inflation.pause_ratio);
}

}  // namespace

HeldFrame::HeldFrame(const Breath& measured, const Frame& frame, const FrameExtent& extent, bool can_be_measured)
    : breath(measured), samples(&frame), balance(gas_balance(measured, frame, extent)), measurable(can_be_measured) {}

void HeldFrame::take_out(const LeakEstimate& estimate) {
  leak = estimate;
  kept_ml = measurable ? balance.net_ml : 0;
  breath.leak_suspected = estimate.state != LeakEstimate::State::none;
  if (estimate.state != LeakEstimate::State::known || !measurable) {
    return;
  }
  const Frame corrected = estimate.leak.taken_from(*samples);
  without_leak = measure(corrected);
  kept_ml = net_volume_ml(corrected);
  breath.corrected = {.leak_l_min = estimate.leak.mean_l_min,
                      .tvi_ml = without_leak->tvi_ml,
                      .i_time = without_leak->i_time,
                      .net_outflow = balance.net_ml < breath.measured.tvi_ml};
}

void Height::add(const Measurements& frame) {
  if (level_ml + frame.tvi_ml > peak_ml) {
    peak_ml = level_ml + frame.tvi_ml;
    peak_time = length + frame.i_time;
  }
  level_ml += frame.tvi_ml - frame.tve_ml;
  length += frame.duration();
}

std::optional<Artifact> minor_frame(const Measurements& frame, const EngineSettings& settings) {
  // The paper's disconnect goes by size alone, and ours by the gas that comes back.
  if (const auto artifact = artifact_by_shape(frame, settings); artifact && artifact != Artifact::disconnect) {
    return artifact;
  }
  return frame.tvi_ml < settings.inflation.false_trigger_ml ? std::optional{Artifact::false_trigger} : std::nullopt;
}

Inflation first_inflation(HeldFrames& frames, bool emptied, const EngineSettings& settings) {
  Inflation found{frames.begin(), frames.begin(), frames.begin()};
  while (found.end != frames.end() && !found.ends_in_expiration && found.height.length < settings.inflation.longest) {
    const bool measurable = found.end->measurable;
    const Measurements& frame = found.end++->lung();
    const double before_ml = found.height.peak_ml;
    found.height.add(frame);
    // The gasp after a cough can add much to the lung, and then counts as any other trigger.
    const double rise_ml = found.height.peak_ml - before_ml;
    if (!minor_frame(frame, settings) || rise_ml > std::max(before_ml / 4, settings.inflation.false_trigger_ml)) {
      found.after_triggers = found.end;
    }
    found.ends_in_expiration =
        measurable ? !is_unexhaled(frame, found.height, emptied, settings) : !is_short(frame, settings);
  }
  return found;
}

bool extend_expiration(Inflation& inflation, HeldFrames::iterator end, const EngineSettings& settings) {
  Height& height = inflation.height;
  for (; height.level_ml > (1 - settings.stacking.mild_below) * height.peak_ml &&
         height.length < settings.inflation.longest;
       ++inflation.end) {
    if (inflation.end == end) {
      return false;
    }
    const Measurements& next = inflation.end->lung();
    if (inflation.end->breath.artifact || minor_frame(next, settings) != Artifact::false_trigger ||
        next.tve_ml <= next.tvi_ml) {
      break;
    }
    height.add(next);
  }
  return true;
}

void mark_as_breath(const Inflation& inflation, bool doubtful, const EngineSettings& settings) {
  Breath& first = inflation.first->breath;
  Height measured;
  Height lung;
  for (auto frame = inflation.first; frame != inflation.after_triggers; ++frame) {
    measured.add(frame->breath.measured);
    lung.add(frame->lung());
    frame->breath.dta = DoubleTrigger::second;
    frame->breath.bsa = stacking_grade(frame->lung(), settings);
    ++first.triggers;
    // A leak can start between two triggers.
    first.corrected = first.corrected ? first.corrected : frame->breath.corrected;
  }
  HeldFrame& last_trigger = *std::prev(inflation.after_triggers);
  Measurements whole = last_trigger.lung();
  for (auto frame = inflation.after_triggers; frame != inflation.end; ++frame) {
    frame->breath.artifact = minor_frame(frame->lung(), settings);
    frame->breath.within_breath = true;
    whole.e_time += frame->lung().duration();
    whole.tve_ml = std::max(0.0, whole.tve_ml + frame->lung().tve_ml - frame->lung().tvi_ml);
    last_trigger.breath.bsa = stacking_grade(whole, settings);
  }
  first.frames = static_cast<std::uint16_t>(std::distance(inflation.first, inflation.end));
  first.dta = inflation.is_fused() ? DoubleTrigger::first : DoubleTrigger::none;
  first.tvi_fused_ml = inflation.is_fused() ? std::optional{measured.peak_ml} : std::nullopt;
  first.doubtful = doubtful;
  if (first.corrected) {
    first.leak_suspected = true;
    first.corrected->tvi_ml = lung.peak_ml;
    first.corrected->i_time = inflation.first->lung().i_time;
  }
}

}  // namespace ventgate
