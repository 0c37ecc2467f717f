#pragma once

#include <cstdint>
#include <optional>

#include "ventgate/adapters/rate/link_event.hpp"
#include "ventgate/adapters/rate/rate_meter.hpp"
#include "ventgate/core/waveform/held_waveform.hpp"

namespace ventgate::adapters {

// Holds a journal's waveform until its sample rate is known to be right, and puts a gap in place of what came at a
// wrong one. Samples whose arrival was not noted pass at once, and so do the ventilator's reports, with its alarms.
class RateGate {
 public:
  RateGate(double nominal_hz, WaveformSink sink);

  void push(const WaveformEvent& event);
  void push(const LinkEvent& event);

  [[nodiscard]] bool is_holding() const { return count() > released_; }
  // Of the journal, which may be ahead of what has been passed on.
  [[nodiscard]] bool in_breath() const { return in_breath_; }
  [[nodiscard]] std::optional<double> wrong_rate_hz() const { return meter_.wrong_rate_hz(); }

 private:
  // After a gap an older version may be writing. One that notes arrivals does so before its first sample.
  enum class Arrivals { not_noted, noted, noted_before_gap };

  void observe(const WaveformEvent& event);
  void release();
  void discard_until(std::uint64_t end);
  [[nodiscard]] std::uint64_t count() const { return held_from_ + held_.end(); }

  RateMeter meter_;
  WaveformSink sink_;
  Arrivals arrivals_ = Arrivals::not_noted;
  HeldWaveform held_;
  std::uint64_t held_from_ = 0;  // the count at position 0 of `held_`
  std::uint64_t released_ = 0;   // samples that are passed on or discarded
  bool in_breath_ = false;
  bool simulated_ = false;
};

}  // namespace ventgate::adapters
