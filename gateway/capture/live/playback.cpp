#include "ventgate/gateway/capture/live/playback.hpp"

#include <utility>

#include "ventgate/core/base/text.hpp"

namespace ventgate::gateway {

Playback::Playback(const adapters::SimulatorSettings& settings, std::optional<Duration> length, Listener listener)
    : ahead_(settings), settled_(settings), length_(length), listener_(std::move(listener)) {
  start_breath();
}

std::string Playback::take_until(Duration time) {
  std::string due;
  while (!ended_ && next_sample_ <= time) {
    const std::size_t line_end = text_.find('\n', taken_) + 1;
    if (is_digit(text_[taken_]) || text_[taken_] == '-') {
      next_sample_ += breath_.frame.duration_of(1);
    }
    due.append(text_, taken_, line_end - taken_);
    taken_ = line_end;
    if (taken_ == text_.size()) {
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
    text_.clear();
    taken_ = 0;
    adapters::append_pb840(text_, breath_);
  }
}

}  // namespace ventgate::gateway
