#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "ventgate/adapters/recording/report.hpp"
#include "ventgate/core/engine/fusion.hpp"
#include "ventgate/core/summary/tally.hpp"
#include "ventgate/core/waveform/waveform.hpp"

namespace ventgate::gateway {

// What `analyze` tells a person about one recording.
class RecordingSummary {
 public:
  explicit RecordingSummary(bool with_inflations) : with_inflations_(with_inflations) {}

  void note(const WaveformEvent& event);
  void add(const Breath& breath);

  [[nodiscard]] std::string text(std::string_view name, const adapters::RecordingReport& report) const;

 private:
  struct ArtifactCount {
    std::uint64_t frames = 0;
    std::uint64_t episodes = 0;
  };

  [[nodiscard]] std::string artifact_line() const;
  [[nodiscard]] std::string signal_line() const;
  [[nodiscard]] std::vector<std::string> warnings(const adapters::RecordingReport& report) const;

  bool with_inflations_;
  StreamStart stream_;
  Fuser fuser_;
  Tally tally_;
  std::map<Artifact, ArtifactCount> artifacts_;
  std::uint64_t frames_ = 0;
  Duration length_{};
  bool simulated_ = false;
  // These sums cover the breaths that are neither artifacts nor corrected.
  double inspired_ml_ = 0;
  double expired_ml_ = 0;
  Duration breathing_{};
};

}  // namespace ventgate::gateway
