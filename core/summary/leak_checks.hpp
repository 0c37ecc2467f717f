#pragma once

#include <vector>

#include "ventgate/core/summary/window.hpp"

// When a window's volumes cannot be trusted under a leak.
namespace ventgate {

// So much leaks that a small error in the leak is a large one in what is left.
bool leak_swamps_volumes(const Window& window);

// Gas still flows in during an expiration, so that no volume was seen to come out.
bool leak_hides_expiration(const Window& window);

// A leak triggers breaths and hides small ones. Had each doubtful or lost one been a small breath, the median of
// `values` would be far lower. There must be at least one.
bool leak_unsettles_median(const Window& window, std::vector<double> values);

}  // namespace ventgate
