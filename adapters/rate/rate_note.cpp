#include "ventgate/adapters/rate/rate_note.hpp"

#include <fmt/format.h>

namespace ventgate::adapters {

void RateNote::push(const WaveformEvent& event) {
  if (const auto* samples = std::get_if<Samples>(&event)) {
    samples_ += samples->flow_l_min.size();
    time_.reset();
  } else if (const auto* mark = std::get_if<ClockMark>(&event)) {
    // A journal's times run at half speed while its clock is slewed, which would look like twice the rate.
    time_ = mark->steady ? std::nullopt : std::optional{mark->stamp.time};
  } else if (const auto* start = std::get_if<BreathStart>(&event)) {
    start_breath(*start);
  } else if (std::holds_alternative<Gap>(event)) {
    meter_.restart(samples_);
  }
}

void RateNote::start_breath(const BreathStart& start) {
  if (noted_ || !time_) {
    return;
  }
  meter_.note_arrival(samples_, time_->time_since_epoch(), start.simulated);
  if (const auto rate_hz = meter_.wrong_rate_hz()) {
    noted_ = true;
    context_.note(
        fmt::format("its times show about {0:.0f} samples a second, not {1:.0f}; volumes and durations assume {1:.0f}, "
                    "so they are wrong wherever those times are right",
                    *rate_hz, nominal_hz_));
  }
}

}  // namespace ventgate::adapters
