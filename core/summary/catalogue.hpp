#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <variant>

#include "ventgate/core/engine/breath.hpp"
#include "ventgate/core/summary/window.hpp"

// Every quantity that ventgate can print or chart. Columns, profiles and the manual all take their names from here.
namespace ventgate {

using BreathNumber = std::optional<double> (*)(const Breath&);
using BreathWord = std::string_view (*)(const Breath&);  // empty if none
using BreathTime = std::optional<Timestamp> (*)(const Breath&);
using WindowNumber = std::optional<double> (*)(const Window&);

// Arrives in a DeviceReport under the quantity's name.
struct DeviceReading {
  enum class Kind { setting, measurement, alarm };
  Kind kind = Kind::setting;
  bool text = false;
};

// What a quantity has been checked against.
enum class Evidence { published_results, device, synthetic_data, definition };

// What a leak does to a quantity's charted value.
enum class UnderLeak {
  unchanged,
  corrected,  // marked so, and withheld where the correction cannot be trusted
  expired,    // as measured, and withheld where the leak hides the expiration
};

struct Quantity {
  std::string_view name;
  std::string_view unit;  // UCUM; empty for words and times
  int decimals = 0;
  std::string_view description;
  Evidence evidence = Evidence::definition;
  std::variant<BreathNumber, BreathWord, BreathTime, WindowNumber, DeviceReading> source;
  UnderLeak under_leak = UnderLeak::unchanged;
};

std::span<const Quantity> catalogue();
const Quantity* find_quantity(std::string_view name);

// The parts of the catalogue. Those of a breath are the columns of `analyze`, in order.
std::span<const Quantity> breath_quantities();
std::span<const Quantity> selected_breath_quantities();
std::span<const Quantity> window_quantities();
std::span<const Quantity> device_quantities();

// What the analyses contribute to those of a breath and of a window.
std::span<const Quantity> ventmap_quantities();
std::span<const Quantity> lung_quantities();
std::span<const Quantity> tallied_quantities();
std::span<const Quantity> effort_window_quantities();

}  // namespace ventgate
