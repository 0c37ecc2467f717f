#include <array>

#include <fmt/format.h>

#include "ventgate/core/summary/catalogue.hpp"
#include "ventgate/gateway/app/commands/commands.hpp"
#include "ventgate/gateway/platform/output/standard_output.hpp"

namespace ventgate::gateway {
namespace {

std::string quantity_table(std::string_view heading, std::span<const Quantity> quantities) {
  constexpr std::array evidence{"published results", "a ventilator's replies", "synthetic data", "its definition"};
  std::string out =
      fmt::format("\n## {}\n\n| Name | Unit | Meaning | Checked against |\n| --- | --- | --- | --- |\n", heading);
  for (const Quantity& quantity : quantities) {
    out += fmt::format("| `{}` | {} | {} | {} |\n", quantity.name, quantity.unit, quantity.description,
                       evidence.at(static_cast<std::size_t>(quantity.evidence)));
  }
  return out;
}

}  // namespace

Action define_quantities(CLI::App& /*command*/) {
  return [] {
    write_standard_output(
        "# Quantities\n\n`ventgate quantities` prints this page. A profile's row can chart any of these. Units are "
        "UCUM.\n" +
        quantity_table("Of a breath: the columns of `analyze`", breath_quantities()) +
        quantity_table("Of some breaths, for rows only", selected_breath_quantities()) +
        quantity_table("Of a window", window_quantities()) +
        quantity_table("From the ventilator's settings port", device_quantities()));
    return 0;
  };
}

}  // namespace ventgate::gateway
