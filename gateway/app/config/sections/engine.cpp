#include "ventgate/gateway/app/config/sections/sections.hpp"

namespace ventgate::gateway {

EngineSettings read_engine(const Setting& engine) {
  using namespace std::chrono_literals;
  EngineSettings settings;
  engine.allow({"rules", "short_e_time", "volume_classes_ml_kg", "leak_trapped_ml"});
  assign(settings.rules,
         engine["rules"].choice<RuleSet>({{"inflations", RuleSet::inflations}, {"published", RuleSet::published}}));
  assign(settings.short_e_time, engine["short_e_time"].duration(20ms, 2s));
  assign(settings.leak_trapped_ml, engine["leak_trapped_ml"].number(100, 20'000));

  const Setting classes = engine["volume_classes_ml_kg"];
  const std::vector<Setting> limits = classes.items();
  for (std::size_t i = 0; i < std::min(limits.size(), settings.volume_classes.size()); ++i) {
    assign(settings.volume_classes.at(i), limits[i].number(1, 30));
  }
  if (classes.is_list() &&
      (limits.size() != settings.volume_classes.size() || !std::ranges::is_sorted(settings.volume_classes))) {
    classes.fault("expected three rising limits, as in [6.5, 8.5, 11.5]");
  }
  return settings;
}

}  // namespace ventgate::gateway
