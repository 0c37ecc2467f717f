#pragma once

#include "ventgate/core/watch/strip_cutter.hpp"
#include "ventgate/mapping/profile/terms.hpp"

// A profile's `waveforms`. docs/analysts/waveforms.md describes the keys.
namespace ventgate::mapping {

struct WaveformOptions {
  // A row with no quantity.
  struct Signal {
    Row row;
    std::vector<double> Strip::*samples = nullptr;
    double resolution = 1;  // in the row's unit, for one count
  };
  // HL7 v2 alone has these.
  struct Attributes {
    Coding block;
    Coding resolution;
    std::optional<Coding> sample_rate;
    Coding rate_unit;
    std::optional<Coding> sample_period;
    Coding period_unit;
  };

  std::optional<Snippets> snippets;  // none for the whole waveform
  std::vector<Signal> signals;       // all in one channel
  Attributes hl7;
};

// Call it after the profile's device is read. A profile with waveforms charts no rows.
void read_waveforms(const Layers& root, const Terms& terms, Profile& profile);

}  // namespace ventgate::mapping
