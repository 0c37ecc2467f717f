#pragma once

#include <map>
#include <string>

#include "ventgate/core/effort/stream/annotator.hpp"
#include "ventgate/core/signal/statistics.hpp"

namespace ventgate::gateway {

// What `ventgate effort` tells a person at the end.
class EffortSummary {
 public:
  explicit EffortSummary(const EffortSettings& settings) : settings_(settings) {}

  void calibrated(const Calibration& calibration, const EffortChannels& channels);
  void add(const Effort& effort);
  void add(const BreathEffort& breath);

  [[nodiscard]] std::string text() const;
  // Says why the recording cannot yield any effort, and what to do. Returns nothing if it can.
  [[nodiscard]] std::optional<std::string> failure() const;

 private:
  struct Mean {
    double sum = 0;
    std::uint64_t count = 0;

    void add(std::optional<double> value);
    [[nodiscard]] std::string text(std::string_view unit) const;
  };

  [[nodiscard]] std::string r_peak_line() const;
  [[nodiscard]] std::string ecw_line() const;
  [[nodiscard]] std::string occlusion_line() const;
  [[nodiscard]] std::string emg_line() const;
  [[nodiscard]] std::string k_line() const;

  const EffortSettings& settings_;
  Calibration calibration_;
  EffortChannels channels_;
  std::map<std::optional<Effort::Kind>, std::uint64_t> efforts_;
  std::map<EffortFault, std::uint64_t> faulty_breaths_;
  std::map<EffortFault, std::uint64_t> without_pdi_;
  std::uint64_t sound_breaths_ = 0;
  std::uint64_t auto_triggered_ = 0;
  Mean ptp_mus_;
  Mean ptp_di_;
  Mean trigger_delay_;
  Mean cycling_delay_;
  PlaneFit k_emg_;
  std::uint64_t k_emg_efforts_ = 0;
};

}  // namespace ventgate::gateway
