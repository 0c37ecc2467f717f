#include "ventgate/gateway/capture/live/playback.hpp"

#include <utility>

namespace ventgate::gateway {

Playback::Playback(const adapters::SimulatorSettings& settings, std::optional<Duration> length, Listener listener)
    : ahead_(settings), settled_(settings), length_(length), listener_(std::move(listener)) {
  start_breath();
}

std::string Playback::take_until(Duration time) {
  std::string due;
  while (!ended_ && next_sample_ <= time) {
    adapters::append_pb840_part(due, breath_, next_part_);
    if (next_part_++ < breath_.frame.size()) {
      next_sample_ += breath_.frame.duration_of(1);
    } else {
      listener_(breath_);
      start_breath();
    }
  }
  return due;
}

void Playback::start_breath() {
  settled_ = ahead_;
  ended_ = length_ && next_sample_ >= *length_;
  if (!ended_) {
    breath_ = ahead_.next_breath();
    next_part_ = 0;
  }
}

}  // namespace ventgate::gateway
