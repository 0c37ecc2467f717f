#include "ventgate/core/engine/inflations/inflation_classifier.hpp"

#include <numeric>
#include <utility>

#include "ventgate/core/engine/fusion.hpp"
#include "ventgate/core/engine/inflations/gas_return.hpp"
#include "ventgate/core/engine/rules.hpp"
#include "ventgate/core/signal/statistics.hpp"

namespace ventgate {
namespace {

// Coughs chop an inspiration into pieces, so that the gas is real but the triggers may be no efforts.
bool is_amid_coughing(const Inflation& inflation, const EngineSettings& settings) {
  return inflation.is_fused() &&
         inflation.has_frame([&](const HeldFrame& frame) { return minor_frame(frame.lung(), settings).has_value(); });
}

// A little more or less leak would have made it an expiration.
bool is_narrowly_fused(const Inflation& inflation, const EngineSettings& settings) {
  const double near_limit = 0.8 * settings.double_trigger.ratio;
  return inflation.is_fused() &&
         std::any_of(inflation.first, std::prev(inflation.after_triggers), [&](const auto& frame) {
           const Measurements& lung = frame.lung();
           return frame.without_leak && (!is_short(lung, settings) || lung.tve_ml > near_limit * lung.tvi_ml);
         });
}

bool exhales_far_more(const Height& height) {
  constexpr double most_surplus = 0.25;
  return -height.level_ml > most_surplus * height.peak_ml;
}

// A sensor's offset makes every frame exhale far more than it took in.
bool suggests_offset(const HeldFrame& frame) {
  constexpr double least_ratio = 1.5;
  return frame.lung().tve_ml > least_ratio * frame.lung().tvi_ml;
}

// A single breath that is exhaled may be held for any time, as in bilevel ventilation.
bool is_too_long(const Inflation& inflation, const InflationLimits& limits) {
  const Height& height = inflation.height;
  if (!inflation.ends_in_expiration) {
    return height.length >= limits.longest;
  }
  const bool held = !inflation.is_fused() && !inflation.first->balance.open_circuit &&
                    height.level_ml <= (1 - limits.sure_return) * height.peak_ml;
  return height.peak_time >= limits.longest && !held;
}

}  // namespace

InflationClassifier::InflationClassifier(const EngineSettings& settings, Listener listener)
    : settings_(&settings), listener_(std::move(listener)), leaks_(settings) {}

void InflationClassifier::push(const Breath& breath, const Frame& frame, const FrameExtent& extent, bool measurable) {
  leaks_.push(awaiting_leak_.emplace_back(breath, frame, extent, measurable).balance, measurable);
  advance(false);
}

void InflationClassifier::flush() {
  advance(true);
  after_gap_ = true;
  last_artifact_.reset();
  unfinished_.reset();
  recent_kept_ml_.clear();
}

const Breath* InflationClassifier::waiting() const {
  const HeldFrames& oldest = held_.empty() ? awaiting_leak_ : held_;
  return oldest.empty() ? nullptr : &oldest.front().breath;
}

void InflationClassifier::advance(bool last) {
  while (const auto estimate = leaks_.next(last)) {
    awaiting_leak_.front().take_out(*estimate);
    held_.splice(held_.end(), awaiting_leak_, awaiting_leak_.begin());
  }
  while (!held_.empty() && judge_oldest(last)) {
  }
}

// False if it needs further frames.
bool InflationClassifier::judge_oldest(bool last) {
  const EngineSettings& settings = *settings_;
  Breath& oldest = held_.front().breath;
  if (const auto minor = minor_frame(held_.front().lung(), settings); minor && !unfinished_ && !oldest.artifact) {
    oldest.artifact = minor;
    release(std::next(held_.begin()));
    return true;
  }
  Inflation inflation = first_inflation(held_, is_emptied(), settings);
  if (!inflation.ends_in_expiration && inflation.height.length < settings.inflation.longest && !last) {
    return false;
  }
  if (after_gap_ && exhales_far_more(inflation.height) && inflation.end == held_.end() && !last) {
    return false;
  }
  if (const auto artifact = artifact_before_return(inflation)) {
    release_as(*artifact, inflation);
    return true;
  }
  GasReturn gas = follow_gas(inflation, held_.end(), 0, settings);
  if (!gas.final && !last) {
    return false;
  }
  if (gas.share == GasReturn::Share::too_little && !inflation.is_fused()) {
    gas = follow_gas(inflation, held_.end(), deficit_ml(), settings);
  }
  // The healthy breaths after a burst of leak must not vouch for its last one.
  const bool still_leaking = last_artifact_ == Artifact::leak && !inflation.is_fused() && !oldest.corrected;
  if (gas.share == GasReturn::Share::too_little || (gas.share == GasReturn::Share::part && still_leaking)) {
    const Artifact loss = gas.share == GasReturn::Share::part ? Artifact::leak : name_of_loss(inflation);
    release_as(gas.final || loss == Artifact::disconnect ? loss : Artifact::incomplete, inflation);
  } else {
    const bool doubtful = gas.share == GasReturn::Share::part || is_amid_coughing(inflation, settings) ||
                          is_narrowly_fused(inflation, settings);
    if (!extend_expiration(inflation, held_.end(), settings) && !last) {
      return false;
    }
    mark_as_breath(inflation, doubtful, settings);
    release(inflation.end);
  }
  return true;
}

std::optional<Artifact> InflationClassifier::artifact_before_return(const Inflation& inflation) const {
  const InflationLimits& limits = settings_->inflation;
  if (unfinished_) {
    return unfinished_;
  }
  // One part of a breath is no breath.
  for (auto frame = inflation.first; frame != inflation.end; ++frame) {
    if (frame->breath.artifact) {
      return frame->breath.artifact;
    }
  }
  const Height& height = inflation.height;
  if (is_too_long(inflation, limits)) {
    return name_of_loss(inflation);
  }
  // Far more out than in, just after a gap, is the end of a fused breath whose start is lost.
  const bool lost_start =
      after_gap_ && exhales_far_more(height) &&
      (HeldFrames::const_iterator{inflation.end} == held_.end() || !suggests_offset(*inflation.end));
  if (!inflation.ends_in_expiration || lost_start) {
    return Artifact::incomplete;
  }
  if (inflation.has_frame([](const HeldFrame& frame) { return frame.leak.state == LeakEstimate::State::settling; })) {
    return Artifact::leak;
  }
  if (std::next(inflation.first) != inflation.end && height.peak_ml < 2 * limits.false_trigger_ml) {
    return Artifact::false_trigger;
  }
  return std::nullopt;
}

bool InflationClassifier::is_emptied() const {
  return last_artifact_ == Artifact::disconnect || last_artifact_ == Artifact::suction;
}

// The resting volume is the middle one of those at which the last few breaths began.
double InflationClassifier::deficit_ml() const {
  std::vector<double> above_now(recent_kept_ml_.size());
  std::partial_sum(recent_kept_ml_.rbegin(), recent_kept_ml_.rend(), above_now.begin());
  return above_now.empty() ? 0 : std::max(0.0, -median(above_now));
}

void InflationClassifier::release_as(Artifact artifact, const Inflation& inflation) {
  // What went into an open circuit is not under the next breath, which is therefore judged by itself.
  auto end = inflation.end;
  while (artifact == Artifact::disconnect && !std::prev(end)->balance.open_circuit) {
    --end;
  }
  for (auto frame = inflation.first; frame != end; ++frame) {
    frame->breath.artifact = frame->breath.artifact.value_or(artifact);
  }
  const bool goes_on = !inflation.ends_in_expiration && artifact != Artifact::disconnect;
  unfinished_ = goes_on ? std::optional{artifact} : std::nullopt;
  release(end);
  // An emptied lung has lost what PEEP held in it, and the next breaths put that back.
  constexpr double held_by_peep_ml = 500;
  last_artifact_ = artifact;
  after_gap_ = artifact == Artifact::damaged || artifact == Artifact::incomplete;
  recent_kept_ml_ = {0, is_emptied() ? -held_by_peep_ml : 0};
}

void InflationClassifier::release(HeldFrames::iterator end) {
  constexpr std::size_t remembered = 7;
  after_gap_ = false;
  last_artifact_.reset();
  if (recent_kept_ml_.size() == remembered) {
    recent_kept_ml_.erase(recent_kept_ml_.begin());
  }
  recent_kept_ml_.push_back(0);
  for (; held_.begin() != end; held_.pop_front()) {
    recent_kept_ml_.back() += held_.front().kept_ml;
    Breath& breath = held_.front().breath;
    grade_volume(breath, settings_->pbw_kg, settings_->volume_classes);
    listener_(breath);
  }
}

}  // namespace ventgate
