#include "ventgate/core/summary/catalogue.hpp"

#include <algorithm>
#include <vector>

#include "ventgate/core/summary/columns/breath_columns.hpp"

namespace ventgate {
namespace {

std::vector<Quantity> joined(std::initializer_list<std::span<const Quantity>> parts) {
  std::vector<Quantity> all;
  for (const std::span<const Quantity> part : parts) {
    all.insert(all.end(), part.begin(), part.end());
  }
  return all;
}

}  // namespace

std::span<const Quantity> ventmap_quantities() { return columns::ventmap; }

std::span<const Quantity> breath_quantities() { return breath_columns; }

std::span<const Quantity> selected_breath_quantities() { return columns::selected; }

std::span<const Quantity> window_quantities() {
  static const auto all = joined({tallied_quantities(), effort_window_quantities()});
  return all;
}

std::span<const Quantity> catalogue() {
  static const auto all =
      joined({breath_quantities(), selected_breath_quantities(), window_quantities(), device_quantities()});
  return all;
}

const Quantity* find_quantity(std::string_view name) {
  const auto all = catalogue();
  const auto found = std::ranges::find(all, name, &Quantity::name);
  return found == all.end() ? nullptr : &*found;
}

}  // namespace ventgate
