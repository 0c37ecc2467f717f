#include <cmath>
#include <map>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "recorded.hpp"
#include "ventgate/core/summary/statistic.hpp"
#include "ventgate/support/files.hpp"

// The figures in docs/clinicians/methods.md are the properties that this test records.
namespace ventgate::adapters {
namespace {

using AddedLeaks = support::SharedDataTest;

// Its flow goes with this power of pressure, and has this mean over the recording.
std::vector<Frame> with_leak(std::vector<Frame> frames, double power, double mean_l_min) {
  const auto shape = [&](double pressure) { return std::pow(std::max(0.0, pressure), power); };
  double sum = 0;
  double count = 0;
  for (const Frame& frame : frames) {
    for (const double pressure : frame.pressure_cmh2o) {
      sum += shape(pressure);
      ++count;
    }
  }
  for (Frame& frame : frames) {
    for (std::size_t i = 0; i < frame.size(); ++i) {
      frame.flow_l_min[i] += mean_l_min * count / sum * shape(frame.pressure_cmh2o[i]);
    }
  }
  return frames;
}

std::map<Instant, double> charted_medians(const std::vector<Frame>& frames) {
  std::map<Instant, double> medians;
  Windower windower(std::chrono::minutes{1}, [&](const Window& window) {
    for (const ChartValue& charted : chart_values(window, *find_quantity("tvi_ml"), Statistic::median)) {
      medians[window.period.start] = std::get<double>(charted.value);
    }
  });
  Engine engine({}, [&](const Breath& breath, const Frame&) { windower.push(breath); });
  engine.push(StreamStart{.rate_hz = 50});
  engine.push(ClockMark{{Instant{std::chrono::hours{1}}, true}});
  for (const Frame& frame : frames) {
    engine.push(BreathStart{});
    engine.push(Samples{frame.flow_l_min, frame.pressure_cmh2o});
    engine.push(BreathEnd{});
  }
  engine.push(StreamEnd{});
  windower.close_all();
  return medians;
}

struct WindowScore {
  int windows = 0;
  int close = 0;
  int withheld = 0;
  double highest = 0;

  void add(double leak_free_ml, std::optional<double> charted_ml) {
    const double error = charted_ml.value_or(0) / leak_free_ml - 1;
    ++windows;
    close += std::abs(error) <= 0.1 ? 1 : 0;
    withheld += charted_ml ? 0 : 1;
    highest = std::max(highest, error);
  }

  [[nodiscard]] std::string text() const {
    return fmt::format("{} windows, {:.0f}% within 10%, {:.0f}% withheld, at most {:.0f}% high", windows,
                       100.0 * close / windows, 100.0 * withheld / windows, 100 * highest);
  }
};

TEST_F(AddedLeaks, LeaveTheChartedVolumeCloseAndNeverFarTooHigh) {
  std::map<std::string, WindowScore> by_leak;
  for (const char* name : real_recordings) {
    // That one has no leak-free volume to compare with.
    if (std::string_view(name).find("leak") != std::string_view::npos) {
      continue;
    }
    const std::vector<Frame> frames = Recorded(shared_path(std::string("data/") + name)).frames;
    const auto leak_free = charted_medians(frames);
    WindowScore of_recording;
    for (const double power : {0.5, 1.0}) {
      for (const double l_min : {5, 10, 20}) {
        const auto leaking = charted_medians(with_leak(frames, power, l_min));
        for (const auto& [start, ml] : leak_free) {
          const auto charted = leaking.contains(start) ? std::optional{leaking.at(start)} : std::nullopt;
          by_leak[fmt::format("power_{}_at_{}", power, l_min)].add(ml, charted);
          of_recording.add(ml, charted);
        }
      }
    }
    RecordProperty(std::filesystem::path(name).stem(), of_recording.text());
  }
  for (const auto& [leak, score] : by_leak) {
    EXPECT_GE(100 * score.close, 80 * score.windows) << leak;
    EXPECT_LE(score.highest, 0.2) << leak;
    RecordProperty(leak, score.text());
  }
}

}  // namespace
}  // namespace ventgate::adapters
