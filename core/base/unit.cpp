#include "ventgate/core/base/unit.hpp"

#include <algorithm>
#include <array>

namespace ventgate {
namespace {

// UCUM's definitions.
constexpr double pa_per_cmh2o = 98.0665;
constexpr double pa_per_mmhg = 133.322;

constexpr auto unit_table = std::to_array<Unit>({
    {"1", "number"},
    {"%", "share"},
    {"s", "time"},
    {"ms", "time", 1e-3},
    {"min", "time", 60},
    {"d", "time", 86'400},
    {"/min", "rate"},
    {"/s", "rate", 60},
    {"mL", "volume"},
    {"L", "volume", 1000},
    {"mL/kg", "volume by weight"},
    {"L/kg", "volume by weight", 1000},
    {"L/min", "flow"},
    {"L/s", "flow", 60},
    {"mL/min", "flow", 1e-3},
    {"mL/s", "flow", 0.06},
    {"L/min/s", "flow slope"},
    {"cm[H2O]", "pressure"},
    {"mbar", "pressure", 100 / pa_per_cmh2o},
    {"hPa", "pressure", 100 / pa_per_cmh2o},
    {"kPa", "pressure", 1000 / pa_per_cmh2o},
    {"Pa", "pressure", 1 / pa_per_cmh2o},
    {"mm[Hg]", "pressure", pa_per_mmhg / pa_per_cmh2o},
    {"cm[H2O].s", "pressure by time"},
    {"cm[H2O].s/min", "pressure by time a minute"},
    {"uV.s", "voltage by time"},
    {"J/min", "power"},
    {"mL/cm[H2O]", "compliance"},
    {"L/cm[H2O]", "compliance", 1000},
    {"mL/mbar", "compliance", pa_per_cmh2o / 100},
    {"cm[H2O]/(L/s)", "resistance"},
    {"uV", "voltage"},
    {"mV", "voltage", 1e3},
    {"V", "voltage", 1e6},
    {"kg", "mass"},
    {"cm", "length"},
    {"m", "length", 100},
    {"mm", "length", 0.1},
    {"[in_i]", "length", 2.54},
    {"[ft_i]", "length", 30.48},
});

}  // namespace

std::span<const Unit> units() { return unit_table; }

const Unit* find_unit(std::string_view ucum) {
  const auto* found = std::ranges::find(unit_table, ucum, &Unit::ucum);
  return found == unit_table.end() ? nullptr : found;
}

std::optional<double> conversion_factor(std::string_view from_ucum, std::string_view to_ucum) {
  const Unit* from = find_unit(from_ucum);
  const Unit* to = find_unit(to_ucum);
  if (from == nullptr || to == nullptr || from->dimension != to->dimension) {
    return std::nullopt;
  }
  return from->size / to->size;
}

}  // namespace ventgate
