#include "ventgate/adapters/rate/rate_gate.hpp"

#include <algorithm>
#include <utility>

#include "ventgate/core/base/overloaded.hpp"

namespace ventgate::adapters {

RateGate::RateGate(double nominal_hz, WaveformSink sink) : meter_(nominal_hz), sink_(std::move(sink)) {}

void RateGate::push(const WaveformEvent& event) {
  observe(event);
  if (arrivals_ == Arrivals::not_noted || std::holds_alternative<DeviceReport>(event)) {
    sink_(event);
    return;
  }
  held_.hold(event);
  release();
  // Only endless noise, or a journal that no recorder wrote, goes on so long without a verdict.
  if (constexpr std::uint64_t most_samples = 500'000; held_.overfull() || count() - released_ > most_samples) {
    discard_until(count());
  }
}

void RateGate::push(const LinkEvent& event) {
  if (const auto* arrival = std::get_if<Arrival>(&event)) {
    arrivals_ = Arrivals::noted;
    meter_.note_arrival(count() + 1, arrival->time, simulated_);
  } else if (arrivals_ != Arrivals::not_noted) {
    arrivals_ = Arrivals::noted_before_gap;
    meter_.note_gap(count());
  }
  release();
}

void RateGate::observe(const WaveformEvent& event) {
  std::visit(Overloaded{[&](const Samples&) {
                          if (arrivals_ == Arrivals::noted_before_gap) {
                            arrivals_ = Arrivals::not_noted;
                            meter_.restart(count());
                            release();
                          }
                        },
                        [&](const ClockMark&) { meter_.note_time(count()); },
                        [&](const StreamEnd&) { meter_.settle(count()); },
                        [&](const BreathStart& start) {
                          in_breath_ = true;
                          simulated_ = start.simulated;
                        },
                        [&](const BreathEnd&) { in_breath_ = false; }, [&](const Gap&) { in_breath_ = false; },
                        [](const auto&) {}},
             event);
}

void RateGate::release() {
  const std::uint64_t before = released_;
  if (const std::uint64_t refused = std::min(meter_.refused_until(), count()); refused > released_) {
    discard_until(refused);
  }
  released_ = std::clamp(meter_.accepted_until(), released_, count());
  held_.release_until(released_ - held_from_, sink_);
  // Thousands of beds would each keep the memory of their longest wait.
  if (constexpr std::uint64_t usual_samples = 128; !is_holding() && released_ - before > usual_samples) {
    held_ = {};
    held_from_ = released_;
  }
}

void RateGate::discard_until(std::uint64_t end) {
  sink_(Gap{});
  // Time still passes, so that windows close.
  held_.release_until(end - held_from_, [&](const WaveformEvent& event) {
    if (std::holds_alternative<ClockMark>(event) || std::holds_alternative<ClockLost>(event) ||
        std::holds_alternative<StreamEnd>(event)) {
      sink_(event);
    }
  });
  released_ = end;
}

}  // namespace ventgate::adapters
