#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "bench.hpp"
#include "ventgate/core/engine/fusion.hpp"

// The figures in docs/reference/simulator.md are the properties that these tests record.
namespace ventgate::adapters {
namespace {

struct TableS1Row {
  const char* name;
  std::size_t breaths;
  VentilationMode mode;
  double amount;  // cmH2O or mL
  bool triggered = false;
  TriggerType trigger = TriggerType::flow;
};

constexpr auto pc = VentilationMode::pressure_control;
constexpr auto vc = VentilationMode::volume_control;

// The paper gives no pressures for PC300 and PC600. These give about those volumes in this lung.
constexpr auto table_s1 = std::to_array<TableS1Row>({
    {"PC5", 37, pc, 5},
    {"PC10", 42, pc, 10},
    {"PC15", 41, pc, 15},
    {"VC250", 37, vc, 250},
    {"VC500", 40, vc, 500},
    {"VC750", 38, vc, 750},
    {"PC300_Vtrig", 103, pc, 6, true},
    {"PC600_Vtrig", 112, pc, 15, true},
    {"VC1200_Vtrig", 109, vc, 1200, true},
    {"VC300_Vtrig", 107, vc, 300, true},
    {"VC450_Vtrig", 135, vc, 450, true},
    {"VC600_Ptrig", 104, vc, 600, true, TriggerType::pressure},
    {"VC600_Vtrig", 116, vc, 600, true},
});

SimulatorSettings settings_of(const TableS1Row& row) {
  SimulatorSettings settings{
      .mode = row.mode, .trigger = row.trigger, .rate_per_min = 10, .patient_rate_per_min = 14, .events = false};
  (row.mode == pc ? settings.inspiratory_pressure_cmh2o : settings.tidal_volume_ml) = row.amount;
  settings.effort_cmh2o = row.triggered ? settings.effort_cmh2o : 0;
  return settings;
}

struct VolumeError {
  double sum = 0;
  double worst = 0;

  void add(double measured, double truth) {
    const double percent = 100 * (measured - truth) / truth;
    sum += percent;
    worst = std::max(worst, std::abs(percent));
  }
};

TEST(SimulatorAccuracy, EveryVolumeIsWithinThePapersMarginAtEachSettingOfTableS1) {
  for (const TableS1Row& row : table_s1) {
    SCOPED_TRACE(row.name);
    const auto simulated = simulate_breaths(settings_of(row), row.breaths);
    const auto found = analyse_wire(wire_of(simulated));
    ASSERT_EQ(found.size(), row.breaths);
    VolumeError tvi;
    VolumeError tve;
    double true_ml = 0;
    for (std::size_t i = 0; i < found.size(); ++i) {
      const Truth& truth = simulated[i].truth;
      tvi.add(found[i].measured.tvi_ml, truth.tvi_ml);
      tve.add(found[i].measured.tve_ml, truth.tve_ml);
      true_ml += truth.tvi_ml;
      EXPECT_EQ(truth.trigger == BreathTrigger::patient, row.triggered && i > 0);
    }
    EXPECT_LT(tvi.worst, 10);
    EXPECT_LT(tve.worst, 10);
    const auto count = static_cast<double>(row.breaths);
    RecordProperty(row.name, fmt::format("{} | {:.0f} | {:+.1f} | {:.1f} | {:+.1f} | {:.1f}", row.breaths,
                                         true_ml / count, tvi.sum / count, tvi.worst, tve.sum / count, tve.worst));
  }
}

// Found means named for what it is. Left out means an artifact of any name, which is not charted.
struct EventCount {
  int planted = 0;
  int found = 0;
  int left_out = 0;
};

bool is_named(const Breath& breath, PlantedEvent event) {
  return (event == PlantedEvent::double_trigger && breath.dta == DoubleTrigger::first) ||
         (event == PlantedEvent::stacking && breath.bsa != Stacking::none) ||
         (breath.artifact && name_of(*breath.artifact) == name_of(event));
}

EventCount count_events(VentilationMode mode, PlantedEvent event, double SimulatorSettings::*rate) {
  SimulatorSettings settings{.mode = mode,
                             .double_triggers_per_min = 0,
                             .stacked_breaths_per_min = 0,
                             .coughs_per_min = 0,
                             .suctions_per_min = 0,
                             .disconnects_per_min = 0};
  settings.*rate = event == PlantedEvent::suction || event == PlantedEvent::disconnect ? 2 : 4;
  Simulator simulator(settings);
  std::vector<SimulatedBreath> simulated;
  for (int events = 0; events <= 50; events += simulated.back().truth.starts_event ? 1 : 0) {
    simulated.push_back(simulator.next_breath());
  }
  simulated.pop_back();
  const auto found = analyse_wire(wire_of(simulated));
  EventCount count;
  for (std::size_t i = 0; i < simulated.size(); ++i) {
    if (simulated[i].truth.starts_event) {
      ++count.planted;
      count.found += is_named(found.at(i), event) ? 1 : 0;
      count.left_out += found.at(i).artifact ? 1 : 0;
    } else if (!simulated[i].truth.event) {
      EXPECT_EQ(found.at(i).dta, DoubleTrigger::none);
    }
  }
  testing::Test::RecordProperty(
      fmt::format("{}_{}", name_of(event), simulator_choices()[0].words[static_cast<int>(mode)]),
      fmt::format("{} found, {} left out, of {}", count.found, count.left_out, count.planted));
  return count;
}

TEST(SimulatorAccuracy, TheEngineFindsPlantedEvents) {
  using enum PlantedEvent;
  using S = SimulatorSettings;
  constexpr int most = 45;
  for (const VentilationMode mode : every_mode) {
    SCOPED_TRACE(static_cast<int>(mode));
    EXPECT_GE(count_events(mode, double_trigger, &S::double_triggers_per_min).found, most);
    EXPECT_GE(count_events(mode, stacking, &S::stacked_breaths_per_min).found, most);
    EXPECT_GE(count_events(mode, disconnect, &S::disconnects_per_min).found, most);
    EXPECT_GE(count_events(mode, suction, &S::suctions_per_min).found, most);
    // Pressure control goes on inflating through a cough, so the rule, which needs a brief inspiration, cannot see it.
    const int coughs = count_events(mode, cough, &S::coughs_per_min).found;
    EXPECT_TRUE(mode == pc ? coughs == 0 : coughs >= most) << coughs;
  }
}

TEST(SimulatorAccuracy, FusedVolumesAreWhatTheLungGot) {
  for (const int triggers : {2, 3}) {
    VolumeError error;
    int total = 0;
    for (const VentilationMode mode : every_mode) {
      const auto simulated = simulate_breaths({.mode = mode, .triggers = static_cast<double>(triggers)}, 400);
      const auto found = analyse_wire(wire_of(simulated));
      int count = 0;
      for (std::size_t i = 0; i < found.size(); ++i) {
        if (found[i].tvi_fused_ml) {
          const Truth& last = simulated.at(i + found[i].triggers - 1).truth;
          error.add(*found[i].tvi_fused_ml, last.inflation_ml);
          count += found[i].triggers == triggers && last.triggers == triggers ? 1 : 0;
        }
      }
      // In pressure control, the effort has to relax between triggers, and gas then flows out.
      EXPECT_TRUE(count > 30 || (mode == pc && triggers == 3)) << static_cast<int>(mode);
      total += count;
    }
    EXPECT_LT(error.worst, 10);
    RecordProperty(fmt::format("triggers_{}", triggers), fmt::format("{}, worst {:.1f}", total, error.worst));
  }
}

// No effective breath is over a tenth and 20 mL from what the lung got.
void expect_true_volumes(const SimulatorSettings& settings, std::size_t count, VolumeError& error) {
  const auto simulated = simulate_breaths(settings, count);
  Fuser fuser;
  std::size_t charted = 0;
  for (const Breath& frame : analyse_wire(wire_of(simulated))) {
    if (const auto effective = fuser.push(frame)) {
      const double true_ml = simulated.at(effective->number + effective->triggers - 2).truth.inflation_ml;
      EXPECT_NEAR(effective->measured.tvi_ml, true_ml, true_ml / 10 + 20) << effective->number;
      EXPECT_EQ(effective->corrected.has_value(), settings.leak_l_min > 0) << effective->number;
      error.add(effective->measured.tvi_ml, true_ml);
      ++charted;
    }
  }
  EXPECT_GT(charted, count / 3);
}

TEST(SimulatorAccuracy, ADisconnectOfAnyLengthChartsNoFalseVolume) {
  VolumeError error;
  for (const VentilationMode mode : every_mode) {
    for (const double effort : {0, 5}) {
      for (const double seconds : {1, 2, 3, 4, 6, 8, 10, 15, 30, 60}) {
        SCOPED_TRACE(fmt::format("mode {}, effort {}, {} s", static_cast<int>(mode), effort, seconds));
        expect_true_volumes({.mode = mode,
                             .effort_cmh2o = effort,
                             .double_triggers_per_min = 0,
                             .stacked_breaths_per_min = 0,
                             .coughs_per_min = 0,
                             .suctions_per_min = 0,
                             .disconnects_per_min = 0.7,
                             .disconnect_s = seconds},
                            60, error);
      }
    }
  }
  RecordProperty("worst", fmt::format("{:.1f}", error.worst));
}

TEST(SimulatorAccuracy, VolumesUnderALeakAreWhatTheLungGot) {
  VolumeError error;
  for (const VentilationMode mode : every_mode) {
    for (const double leak : {3, 5, 10}) {
      SCOPED_TRACE(fmt::format("mode {}, {} L/min", static_cast<int>(mode), leak));
      expect_true_volumes({.mode = mode, .leak_l_min = leak, .events = false}, 60, error);
    }
  }
  RecordProperty("worst", fmt::format("{:.1f}", error.worst));
}

TEST(SimulatorAccuracy, WithoutEventsTheEngineFindsNothing) {
  for (const VentilationMode mode : every_mode) {
    const auto found = analyse_wire(wire_of(simulate_breaths({.mode = mode, .events = false}, 200)));
    EXPECT_EQ(std::ranges::count_if(found,
                                    [](const Breath& breath) {
                                      return !breath.artifact && breath.dta == DoubleTrigger::none &&
                                             breath.bsa == Stacking::none;
                                    }),
              200);
  }
}

}  // namespace
}  // namespace ventgate::adapters
