#pragma once

#include <functional>
#include <vector>

namespace ventgate::mapping {

// Returns what `convert`, a function or a member, makes of each item. The items are taken in order.
template <class Result, class Items, class Convert>
std::vector<Result> to_vector(const Items& items, Convert convert) {
  std::vector<Result> results;
  results.reserve(std::size(items));
  for (const auto& item : items) {
    results.emplace_back(std::invoke(convert, item));
  }
  return results;
}

}  // namespace ventgate::mapping
