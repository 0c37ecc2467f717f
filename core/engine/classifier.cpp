#include "ventgate/core/engine/classifier.hpp"

#include <utility>

#include "ventgate/core/engine/fusion.hpp"
#include "ventgate/core/engine/rules.hpp"

namespace ventgate {

Classifier::Classifier(const EngineSettings& settings, Listener listener)
    : settings_(settings), listener_(std::move(listener)) {}

void Classifier::push(const Breath& breath) {
  const bool short_breath = is_short(breath.measured, settings_);
  waiting_.push_back(breath);
  if (in_suction_ || waiting_.size() > settings_.suction.short_breaths) {
    in_suction_ = short_breath;
    release_as_suction();
  } else if (!short_breath) {
    release();
  }
}

void Classifier::flush() {
  release();
  in_suction_ = false;
  trapped_ml_ = 0;
}

void Classifier::release_as_suction() {
  for (Breath& breath : waiting_) {
    breath.artifact = breath.artifact.value_or(Artifact::suction);
  }
  release();
}

// One part of a double trigger is no breath.
void Classifier::spread_damage() {
  const auto is_unreadable = [](const Breath& breath) {
    return breath.artifact == Artifact::damaged || breath.artifact == Artifact::incomplete;
  };
  for (std::size_t i = 0; i + 1 < waiting_.size(); ++i) {
    Breath& first = waiting_[i];
    Breath& second = waiting_[i + 1];
    if (is_unreadable(first) != is_unreadable(second) &&
        (is_unreadable(first) ? is_short(first.measured, settings_)
                              : starts_double_trigger(first.measured, settings_))) {
      const Artifact artifact = *(is_unreadable(first) ? first : second).artifact;
      first.artifact = first.artifact.value_or(artifact);
      second.artifact = second.artifact.value_or(artifact);
    }
  }
}

void Classifier::release() {
  for (Breath& breath : waiting_) {
    if (!breath.artifact) {
      breath.artifact = artifact_by_shape(breath.measured, settings_);
    }
  }
  spread_damage();
  for (std::size_t i = 0; i < waiting_.size(); ++i) {
    Breath& breath = waiting_[i];
    if (!breath.artifact) {
      Breath* next = i + 1 < waiting_.size() ? &waiting_[i + 1] : nullptr;
      if (next != nullptr && !next->artifact && breath.dta == DoubleTrigger::none &&
          starts_double_trigger(breath.measured, settings_)) {
        breath.dta = DoubleTrigger::first;
        breath.tvi_fused_ml = fused_tvi_ml(breath.measured, next->measured);
        next->dta = DoubleTrigger::second;
      }
      if (breath.dta != DoubleTrigger::second) {
        breath.frames = breath.triggers = breath.dta == DoubleTrigger::first ? 2 : 1;
      }
      breath.bsa = stacking_grade(breath.measured, settings_);
    }
    watch_for_leak(breath);
    grade_volume(breath, settings_.pbw_kg, settings_.volume_classes);
    listener_(breath);
  }
  waiting_.clear();
}

// A leak looks like stacking that never ends. A double trigger neither adds to the run nor breaks it.
void Classifier::watch_for_leak(Breath& breath) {
  if (breath.bsa != Stacking::none) {
    trapped_ml_ += breath.measured.tvi_ml - breath.measured.tve_ml;
    breath.leak_suspected = trapped_ml_ > settings_.leak_trapped_ml;
  } else if (breath.dta != DoubleTrigger::first) {
    trapped_ml_ = 0;
  }
}

}  // namespace ventgate
