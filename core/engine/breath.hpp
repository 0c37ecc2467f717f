#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "ventgate/core/base/time.hpp"
#include "ventgate/core/effort/effort.hpp"
#include "ventgate/core/mechanics/lung.hpp"

namespace ventgate {

// Table S5 of the ventMAP paper. The catalogue derives the ratios and rates from these.
struct Measurements {
  Duration i_time{};
  Duration e_time{};
  double tvi_ml = 0;  // keeps its sign
  double tve_ml = 0;  // absolute
  std::optional<double> pif_l_min;
  std::optional<double> pef_l_min;
  std::optional<double> pip_cmh2o;
  std::optional<double> min_ip_cmh2o;
  std::optional<double> peep_cmh2o;
  double paw_cmh2o = 0;  // over the whole breath
  double ipauc = 0;      // cmH2O·s
  double epauc = 0;
  std::optional<double> pef_slope_l_min_s;
  std::optional<double> late_pef_slope_l_min_s;

  [[nodiscard]] Duration duration() const { return i_time + e_time; }
  bool operator==(const Measurements&) const = default;
};

enum class Artifact : std::uint8_t {
  suction,
  cough,
  disconnect,
  incomplete,
  damaged,
  no_inspiration,
  false_trigger,
  leak,
};
// `second` is every frame of a fused breath after its first.
enum class DoubleTrigger : std::uint8_t { none, first, second };
enum class Stacking : std::uint8_t { none, mild, moderate, severe };

constexpr std::string_view name_of(Artifact artifact) {
  switch (artifact) {
    case Artifact::suction:
      return "suction";
    case Artifact::cough:
      return "cough";
    case Artifact::disconnect:
      return "disconnect";
    case Artifact::incomplete:
      return "incomplete";
    case Artifact::damaged:
      return "damaged";
    case Artifact::no_inspiration:
      return "no_inspiration";
    case Artifact::false_trigger:
      return "false_trigger";
    case Artifact::leak:
      return "leak";
  }
  return {};
}

// What a frame comes to once a leak is taken out of its flow.
struct LeakCorrection {
  double leak_l_min = 0;  // the mean over whole breaths
  double tvi_ml = 0;      // on the first frame of a fused breath, that of the whole
  Duration i_time{};
  bool net_outflow = true;  // false if more went in than out even in expiration, so that TVe as measured is no volume

  bool operator==(const LeakCorrection&) const = default;
};

struct Breath {
  std::uint64_t number = 0;  // from 1, within the stream
  std::optional<std::uint32_t> vent_bn;
  std::optional<Timestamp> start;
  Duration elapsed{};  // from the stream's first sample to the breath's
  bool simulated = false;
  Measurements measured;

  std::optional<Artifact> artifact;
  DoubleTrigger dta = DoubleTrigger::none;
  Stacking bsa = Stacking::none;
  std::optional<double> tvi_fused_ml;  // on the first frame of a fused breath
  bool leak_suspected = false;

  // Both go by the fused or the corrected volume where there is one, and are absent from a fused breath's later frames.
  std::optional<double> tvi_ml_kg;
  std::optional<int> tvv;

  LungResult lung;
  std::optional<BreathEffort> effort;  // where the recording has Pes or EMG

  // These three are set on the first frame of an effective breath.
  std::uint16_t triggers = 0;
  std::uint16_t frames = 0;  // its triggers, and the false triggers or coughs in which it is exhaled
  bool doubtful = false;     // it came amid coughing, or only part of it was seen to come back

  // These two are set on artifacts.
  bool starts_episode = false;
  bool within_breath = false;  // it is among the `frames` of the breath before

  std::optional<LeakCorrection> corrected;

  bool operator==(const Breath&) const = default;
};

}  // namespace ventgate
