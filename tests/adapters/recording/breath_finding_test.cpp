#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "decoded.hpp"
#include "ventgate/adapters/simulator/simulator.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/core/breath_finding/onset_detector.hpp"
#include "ventgate/support/files.hpp"

// The breath finder against the starts that ventilators marked. With --gtest_output=xml, the properties of these tests
// are the figures in docs/reference/recordings.md.
namespace ventgate::adapters {
namespace {

struct Agreement {
  std::size_t marked = 0;
  std::size_t found = 0;  // within 0.3 s of a mark
  std::size_t extra = 0;
};

std::vector<double> seconds_of(const std::vector<std::size_t>& samples, double rate_hz) {
  std::vector<double> seconds(samples.size());
  std::ranges::transform(samples, seconds.begin(), [&](std::size_t at) { return static_cast<double>(at) / rate_hz; });
  return seconds;
}

Agreement compare(const std::vector<double>& marks_s, const std::vector<double>& onsets_s, const std::string& name) {
  constexpr double within_s = 0.3001;
  std::size_t found = 0;
  auto onset = onsets_s.begin();
  for (const double mark_s : marks_s) {
    onset = std::lower_bound(onset, onsets_s.end(), mark_s - within_s);
    if (onset != onsets_s.end() && *onset <= mark_s + within_s) {
      ++found;
      ++onset;
    }
  }
  const Agreement agreement{marks_s.size(), found, onsets_s.size() - found};
  testing::Test::RecordProperty(name, fmt::format("{} of {}, {} extra", found, agreement.marked, agreement.extra));
  return agreement;
}

void expect_shares(const Agreement& agreement, double least_found, double most_extra) {
  const auto marked = static_cast<double>(agreement.marked);
  EXPECT_GE(static_cast<double>(agreement.found) / marked, least_found);
  EXPECT_LE(static_cast<double>(agreement.extra) / marked, most_extra);
}

// Resamples by straight lines.
std::vector<double> onsets_at(const Frame& waveform, double rate_hz, double until_s = 1e9) {
  OnsetDetector detector(rate_hz);
  const double end = std::min(static_cast<double>(waveform.size() - 1), until_s * waveform.rate_hz);
  for (std::size_t i = 0;; ++i) {
    const double at = static_cast<double>(i) * waveform.rate_hz / rate_hz;
    if (at >= end) {
      break;
    }
    const auto between = [&](const double* values) {
      const auto before = static_cast<std::size_t>(at);
      return values[before] + (values[before + 1] - values[before]) * (at - static_cast<double>(before));
    };
    detector.add(between(waveform.flow_l_min.data()), between(waveform.pressure_cmh2o.data()));
  }
  detector.finish();
  std::vector<std::size_t> onsets;
  while (const auto onset = detector.take_before(detector.settled_until())) {
    onsets.push_back(onset->sample);
  }
  return seconds_of(onsets, rate_hz);
}

class BreathFinding : public support::SharedDataTest {
 protected:
  static Agreement with_marks_ignored(const std::string& name) {
    const auto path = shared_path("data/other-ventilators/" + name);
    const Decoded marked = decode_file(path);
    const Decoded found = decode_file(path, {.ignore_breath_marks = true});
    EXPECT_EQ(found.report.breath_starts.marked, 0);
    return compare(seconds_of(marked.breath_starts, marked.start.rate_hz),
                   seconds_of(found.breath_starts, found.start.rate_hz), name);
  }
};

TEST_F(BreathFinding, DraegerWithoutItsCounter) {
  const Agreement agreement = with_marks_ignored("draeger-waveform.csv");
  EXPECT_EQ(agreement.marked, 135);
  expect_shares(agreement, 0.98, 0.02);

  const auto path = shared_path("data/other-ventilators/draeger-waveform.csv");
  const std::string whole = support::read_file(path);
  std::string without;
  for (const std::string_view line : split(whole, '\n')) {
    without.append(line.substr(0, line.rfind(','))).append("\n");
  }
  auto breaths = decode(without).breaths;
  EXPECT_TRUE(breaths == decode_file(path, {.ignore_breath_marks = true}).breaths);
  std::erase_if(breaths, [](const Breath& breath) { return breath.artifact.has_value(); });
  std::ranges::sort(breaths, {}, [](const Breath& breath) { return breath.measured.tvi_ml; });
  const double median_ml = breaths.at(breaths.size() / 2).measured.tvi_ml;
  RecordProperty("median_tvi_ml", format_fixed(median_ml, 1));
  EXPECT_NEAR(median_ml, 366, 0.03 * 366);
}

TEST_F(BreathFinding, OtherVentilatorsWithoutTheirMarks) {
  for (const std::string name : {"vc-fast", "vc-slow", "vc-pressure-spikes", "ps-edi-french"}) {
    expect_shares(with_marks_ignored("servo-u-" + name + ".txt"), 1, 0);
  }
  expect_shares(with_marks_ignored("labchart-export.txt"), 1, 0.02);
  expect_shares(with_marks_ignored("resmed-BRP.edf"), 0.9, 0.04);
}

TEST_F(BreathFinding, Pb840AtSeveralRates) {
  struct Case {
    std::string name;
    double least_found;
    double most_extra;
  };
  constexpr double resampled_s = 300;
  // A breath that starts in the first sample cannot be known to be whole, so that mark is left out.
  for (const Case& each : std::vector<Case>{{"breath-stacking", 1, 0},
                                            {"disconnect", 0.98, 0.02},
                                            {"volume-control", 0.98, 0.02},
                                            {"pressure-control", 0.98, 0.02},
                                            {"pressure-support", 0.93, 0.02},
                                            {"suction-and-double-triggers", 0.93, 0.06}}) {
    SCOPED_TRACE(each.name);
    const Decoded marked = decode_file(shared_path("data/pb840/recordings/" + each.name + ".txt"));
    auto marks_s = seconds_of(marked.breath_starts, 50);
    std::erase(marks_s, 0);
    expect_shares(compare(marks_s, onsets_at(marked.waveform, 50), each.name), each.least_found, each.most_extra);
    std::erase_if(marks_s, [](double mark_s) { return mark_s > resampled_s; });
    for (const double rate_hz : {10, 25, 128, 1000}) {
      const auto onsets_s = onsets_at(marked.waveform, rate_hz, resampled_s);
      expect_shares(compare(marks_s, onsets_s, fmt::format("{}_{}Hz", each.name, rate_hz)), each.least_found,
                    each.most_extra);
    }
  }
}

TEST_F(BreathFinding, Pb840DoubleTriggersSurviveWithoutBs) {
  const Decoded found =
      decode_file(shared_path("data/pb840/recordings/volume-control.txt"), {.ignore_breath_marks = true});
  const auto double_triggers = std::ranges::count(found.breaths, 2, &Breath::triggers);
  RecordProperty("double_triggers", static_cast<int>(double_triggers));
  EXPECT_EQ(found.breaths.at(0).vent_bn, std::nullopt);
  EXPECT_NEAR(static_cast<double>(double_triggers), 64, 2);
  EXPECT_EQ(std::ranges::count(found.breaths, 3, &Breath::triggers), 6);
}

TEST(SimulatedBreathFinding, LateTriggersEffortsRippleAndLeakStartNoBreath) {
  using enum VentilationMode;
  for (const auto& [mode, rate_hz] :
       {std::pair{volume_control, 25.0}, {pressure_control, 50}, {pressure_support, 200}}) {
    Simulator simulator({.mode = mode,
                         .heartbeat_l_min = 4,
                         .leak_l_min = 10,
                         .coughs_per_min = 0,
                         .suctions_per_min = 0,
                         .disconnects_per_min = 0,
                         .late_triggers_per_min = 3,
                         .ineffective_efforts_per_min = 3,
                         .rate_hz = rate_hz});
    Frame waveform{rate_hz};
    std::vector<double> starts_s;
    std::map<std::optional<PlantedEvent>, int> planted;
    for (int i = 0; i <= 100; ++i) {
      const SimulatedBreath breath = simulator.next_breath();
      std::ranges::copy(breath.frame.flow_l_min, std::back_inserter(waveform.flow_l_min));
      std::ranges::copy(breath.frame.pressure_cmh2o, std::back_inserter(waveform.pressure_cmh2o));
      starts_s.push_back(breath.truth.start_s);
      ++planted[breath.truth.event];
    }
    starts_s.erase(starts_s.begin());
    expect_shares(compare(starts_s, onsets_at(waveform, rate_hz), fmt::format("at_{}Hz", rate_hz)), 1, 0);
    EXPECT_GT(planted[PlantedEvent::late_trigger], 3);
    EXPECT_GT(planted[PlantedEvent::double_trigger], 3);
  }
}

}  // namespace
}  // namespace ventgate::adapters
