#include "ventgate/mapping/hl7/mllp.hpp"

#include <utility>

namespace ventgate::mapping {
namespace {

constexpr char start_block = '\x0B';
constexpr char end_block = '\x1C';

}  // namespace

std::string frame_mllp(std::string_view message) { return start_block + std::string(message) + end_block + '\r'; }

std::vector<MllpEvent> MllpReader::feed(std::string_view bytes) {
  std::vector<MllpEvent> events;
  for (const char byte : bytes) {
    take(byte, events);
    previous_ = byte;
  }
  return events;
}

void MllpReader::take(char byte, std::vector<MllpEvent>& events) {
  if (byte == start_block) {
    if (!held_.empty()) {
      events.push_back(release(MllpEvent::Kind::stray));
    }
    state_ = State::in_frame;
    return;
  }
  const bool ends_frame = previous_ == end_block && byte == '\r';
  switch (state_) {
    case State::between_frames:
      // Some senders put a line end after each frame, which is not worth a report.
      if (!held_.empty() || (byte != '\r' && byte != '\n')) {
        held_ += byte;
      }
      if (held_.size() > largest_frame_) {
        events.push_back(release(MllpEvent::Kind::stray));
      }
      break;
    case State::in_frame:
      take_in_frame(byte, ends_frame, events);
      break;
    case State::in_oversized_frame:
      state_ = ends_frame ? State::between_frames : state_;
      break;
  }
}

void MllpReader::take_in_frame(char byte, bool ends_frame, std::vector<MllpEvent>& events) {
  if (ends_frame) {
    held_.pop_back();
    events.push_back(release(MllpEvent::Kind::frame));
    state_ = State::between_frames;
    return;
  }
  held_ += byte;
  // Only the next byte tells whether an end block is part of the message.
  if (held_.size() - (byte == end_block ? 1 : 0) > largest_frame_) {
    held_.resize(largest_frame_);
    events.push_back(release(MllpEvent::Kind::oversized));
    state_ = State::in_oversized_frame;
  }
}

MllpEvent MllpReader::release(MllpEvent::Kind kind) { return {kind, std::exchange(held_, {})}; }

}  // namespace ventgate::mapping
