#pragma once

#include <functional>
#include <list>
#include <optional>
#include <span>
#include <vector>

#include "ventgate/core/engine/engine.hpp"
#include "ventgate/core/watch/alert_watch.hpp"
#include "ventgate/core/watch/strip_cutter.hpp"

namespace ventgate::gateway {

struct Config;

struct ClosedWindow {
  DeviceModel device;
  Window window;
  std::string destination;     // the one whose waveform or alerts it has; empty if it has values
  std::optional<Signs> signs;  // for alerts; the window then only says when they are due
};

// One bed's way from waveform to windows, of each length that a destination wants.
class Pipeline {
 public:
  using Listener = std::function<void(ClosedWindow)>;

  Pipeline(const EngineSettings& settings, std::span<const Duration> window_lengths, const Listener& listener);

  // This one also serves the destinations of waveforms and alerts. `polled` says that the bed has a settings port.
  Pipeline(const Config& config, bool polled, const Listener& listener);

  void push(const WaveformEvent& event);

  // True if a window has ended by `time` and only a clock mark is needed to close it.
  [[nodiscard]] bool waits_for_clock(Instant time) const;
  // Every window that ends by this time has been handed over.
  [[nodiscard]] Instant closed_until() const;
  [[nodiscard]] std::optional<Instant> last_breath() const { return last_breath_; }
  [[nodiscard]] std::uint64_t left_out() const { return windowers_.front().left_out(); }

 private:
  DeviceModel device_;
  std::vector<Windower> windowers_;
  std::vector<StripCutter> cutters_;
  std::list<AlertWatch> watches_;
  Engine engine_;
  std::optional<Instant> last_breath_;
};

}  // namespace ventgate::gateway
