#pragma once

#include <optional>
#include <string>
#include <vector>

// After Graßhoff et al., Crit Care 25:441 (2021). docs/clinicians/effort.md says which defaults are theirs.
namespace ventgate {

struct EffortSettings {
  // Of this patient. What is left out is worked out from the recording, except alpha.
  std::optional<double> ecw_cmh2o_l;
  std::optional<double> balloon_factor;
  std::string emg_channel;
  std::optional<double> k_occl_cmh2o_uv;
  std::optional<double> alpha;
  std::optional<double> set_rate_per_min;
  std::optional<std::vector<double>> r_peaks_s;  // rising, from the first sample

  double median_breaths = 9;  // for the drift of volume and for baselines
  double template_beats = 40;
  double template_corner = 0.6;  // of the heart rate
  double low_pass_hz = 7;

  std::optional<double> ecw_from_s;  // with either, every breath between them counts as quiet
  std::optional<double> ecw_until_s;
  double ecw_breaths = 6;
  double quiet_cmh2o = 0.4;  // the RMS of Pes about its line against volume

  double baseline_s = 0.4;
  double baseline_lead_s = 0.15;

  double onset_cmh2o = 0.5;
  double end_share = 0.7;
  double shortest_effort_s = 0.3;
  double merge_s = 0.35;
  bool merge_first = false;
  double outlier_cmh2o_s = 20;

  double occlusion_flow_l_min = 3;
  double occlusion_depth_cmh2o = 2;

  double emg_lowest_hz = 20;
  double emg_highest_hz = 500;
  double gate_s = 0.1;
  double rms_s = 0.25;
  double emg_baseline_s = 5;
};

}  // namespace ventgate
