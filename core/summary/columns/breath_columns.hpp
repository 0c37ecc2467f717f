#pragma once

#include <algorithm>
#include <array>

#include "ventgate/core/summary/columns/inflation_columns.hpp"
#include "ventgate/core/summary/columns/lung_columns.hpp"
#include "ventgate/core/summary/columns/ventmap_columns.hpp"

namespace ventgate {

// breath_quantities() as a constant, so that a writer of rows can be compiled for each column.
inline constexpr auto breath_columns = [] {
  std::array<Quantity, columns::ventmap.size() + columns::lung.size() + columns::inflation.size()> all;
  auto* next = std::ranges::copy(columns::ventmap, all.begin()).out;
  next = std::ranges::copy(columns::lung, next).out;
  std::ranges::copy(columns::inflation, next);
  return all;
}();

}  // namespace ventgate
