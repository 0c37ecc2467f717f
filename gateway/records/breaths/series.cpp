#include "ventgate/gateway/records/breaths/series.hpp"

#include <array>
#include <cmath>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/core/summary/catalogue.hpp"
#include "ventgate/core/summary/statistic.hpp"

namespace ventgate::gateway {
namespace {

struct Trended {
  std::string_view name;
  std::string_view label;  // the catalogue's descriptions are too long for a heading
  int decimals = 0;        // as the shipped profiles send it, so that no page rounds it again
};

constexpr auto trended_quantities = std::to_array<Trended>({
    {"tvi_ml", "Inspired volume", 0},
    {"tve_ml", "Expired volume", 0},
    {"leak_l_min", "Leak, corrected for", 1},
    {"rate_per_min", "Rate", 1},
    {"minute_volume_l_min", "Minute volume", 2},
    {"pip_cmh2o", "Peak pressure", 1},
    {"peep_cmh2o", "PEEP", 1},
    {"double_triggers", "Double triggers", 0},
    {"asynchrony_index", "Asynchrony index", 1},
    {"stress_index", "Stress index", 2},
    {"cdyn_ml_cmh2o", "Dynamic compliance", 1},
    {"plateau_cmh2o", "Plateau pressure", 1},
    {"driving_pressure_cmh2o", "Driving pressure", 1},
    {"cstat_ml_cmh2o", "Static compliance", 1},
    {"resistance_cmh2o_s_l", "Resistance", 1},
    {"fit_compliance_ml_cmh2o", "Fitted compliance", 1},
    {"fit_resistance_cmh2o_s_l", "Fitted resistance", 1},
    {"power_j_min", "Mechanical power", 1},
    {"ptp_mus_cmh2o_s_min", "Effort, all muscles", 0},
    {"ptp_di_cmh2o_s_min", "Effort, diaphragm", 0},
    {"set_mode", "Mode", 0},
    {"set_tidal_volume_ml", "Set volume", 0},
    {"set_rate_per_min", "Set rate", 1},
    {"set_peep_cmh2o", "Set PEEP", 1},
    {"set_fio2_percent", "Set oxygen", 0},
    {"set_inspiratory_pressure_cmh2o", "Set pressure", 0},
    {"set_pressure_support_cmh2o", "Pressure support", 0},
});

const Quantity& quantity_of(const Trended& trended) {
  // What is charted as the stress index is its mean.
  const Quantity* quantity = find_quantity(trended.name == "stress_index" ? "stress_index_mean" : trended.name);
  if (quantity == nullptr) {
    throw std::logic_error(fmt::format("the catalogue has no {}", trended.name));
  }
  return *quantity;
}

}  // namespace

Json json_number(std::optional<double> value, int decimals) {
  return value && std::isfinite(*value) ? Json::parse(format_fixed(*value, decimals)).value_or(Json{}) : Json{};
}

std::int64_t epoch_ms(Instant time) {
  return std::chrono::floor<std::chrono::milliseconds>(time.time_since_epoch()).count();
}

void VolumeSeries::add(Instant start, double tvi_ml, bool fused, Stacking stacking) {
  constexpr int fused_kind = 4;
  if (!times_.empty()) {
    times_ += ',';
    volumes_ += ',';
    kinds_ += ',';
  }
  times_ += std::to_string(epoch_ms(start));
  append_fixed(volumes_, tvi_ml, 0);
  kinds_ += std::to_string(fused ? fused_kind : static_cast<int>(stacking));
}

std::string VolumeSeries::json() const {
  return fmt::format(R"({{"t":[{}],"tvi_ml":[{}],"kind":[{}]}})", times_, volumes_, kinds_);
}

Json manual_entries_json(std::span<const ManualEntry> entries) {
  return Json::array_of(entries, [](const ManualEntry& entry) {
    return Json().set("t", Json::integer(epoch_ms(entry.time))).set("tvi_ml", json_number(entry.tvi_ml, 0));
  });
}

Json volume_limits_json(std::optional<double> pbw_kg, const VolumeLimits& limits) {
  if (!pbw_kg) {
    return {};
  }
  return Json()
      .set("pbw_kg", json_number(pbw_kg, 1))
      .set("on_target_ml", json_number(limits[0] * *pbw_kg, 1))
      .set("mild_ml", json_number(limits[1] * *pbw_kg, 1));
}

Json trend_values(const Window& window) {
  Json values = Json::object();
  for (const Trended& trended : trended_quantities) {
    const Quantity& quantity = quantity_of(trended);
    const bool latest = std::holds_alternative<DeviceReading>(quantity.source) || quantity.name == "stress_index_mean";
    for (const ChartValue& charted : chart_values(window, quantity, latest ? Statistic::last : Statistic::median)) {
      const auto* number = std::get_if<double>(&charted.value);
      values.set(trended.name, number != nullptr ? json_number(*number, trended.decimals)
                                                 : Json::string(printable(std::get<std::string>(charted.value))));
    }
  }
  return values;
}

Json trend_legend() {
  return Json::array_of(trended_quantities, [](const Trended& trended) {
    const Quantity& quantity = quantity_of(trended);
    return Json()
        .set("name", trended.name)
        .set("label", trended.label)
        .set("unit", quantity.unit)
        .set("decimals", Json::integer(trended.decimals));
  });
}

}  // namespace ventgate::gateway
