#pragma once

#include <span>

#include "ventgate/adapters/signals/label.hpp"

namespace ventgate::adapters {

// Gives their role and unit to labels such as "5001|Flow" and "EVITA_Paw", whose name follows that of a device.
// "Peak flow" and "Cuff_pressure" are other signals, and stay so.
void read_behind_prefixes(std::span<Label> labels);

}  // namespace ventgate::adapters
