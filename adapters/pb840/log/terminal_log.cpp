#include "ventgate/adapters/pb840/log/terminal_log.hpp"

#include <utility>

#include "ventgate/adapters/pb840/line.hpp"
#include "ventgate/adapters/table/time/time_column.hpp"

namespace ventgate::adapters {
namespace {

bool is_whole_line(const Pb840Line& line) { return line.kind != Pb840Line::Kind::damaged && !line.after_damage; }

bool shows_layout(const Pb840Line& line) {
  return is_whole_line(line) && (line.kind == Pb840Line::Kind::breath_start || line.kind == Pb840Line::Kind::note);
}

}  // namespace

TerminalLog::TerminalLog(DecoderContext& context, WireSink wire, WaveformSink events)
    : context_(context), wire_(std::move(wire)), events_(std::move(events)), clock_(pb840_rate_hz, context) {}

void TerminalLog::feed(std::string_view bytes) {
  while (!bytes.empty() && (state_ != State::untouched || !lines_.between_lines())) {
    if (const auto line = lines_.next(bytes)) {
      take_line(*line);
    }
  }
  send_wire();
  if (!bytes.empty()) {
    wire_(bytes);
  }
}

void TerminalLog::end_file() {
  if (const auto line = lines_.rest()) {
    take_line(*line);
  }
  release_all();
  send_wire();
  state_ = State::undecided;
  released_lines_ = 0;
}

void TerminalLog::take_line(std::string_view line) {
  if (const auto opened = state_ == State::untouched ? std::nullopt : parse_putty_header(line)) {
    start_session(*opened);
    line = {};
  }
  const bool as_it_is =
      state_ == State::untouched || (state_ != State::stamped && is_whole_line(parse_pb840_line(line)));
  const auto stamped = as_it_is ? std::nullopt : split_stamp(line, context_.options.date_order);
  line = stamped ? stamped->text : line;
  const Pb840Line parsed = parse_pb840_line(line);
  if (stamped && !stamped->doubtful_date.empty() && !std::exchange(noted_date_, true)) {
    note_doubtful_date(context_, stamped->doubtful_date);
  }
  // Two clocks would contradict each other.
  if (stamped && stamped->stamp.dated() && parsed.kind == Pb840Line::Kind::blank) {
    line = {};
  }
  if (shows_layout(parsed) && (stamped || state_ == State::undecided)) {
    state_ = stamped ? State::stamped : State::untouched;
  }
  const bool is_sample = parsed.kind == Pb840Line::Kind::sample;
  has_samples_ = has_samples_ || is_sample;
  // The decoder must still see where bytes were never written.
  waiting_.emplace_back(lines_.follows_hole() ? LineSplitter::shortest_hole : 0, '\0').append(line);
  clock_.add(stamped ? std::optional{stamped->stamp} : std::nullopt, is_sample);
  if (state_ == State::untouched) {
    release_all();
  } else {
    release_ready();
  }
}

void TerminalLog::start_session(Timestamp opened) {
  release_all();
  if (has_samples_) {
    send(Gap{});
  }
  // Stamps on the lines are the better clock.
  if (state_ != State::stamped) {
    state_ = State::with_header;
    send(ClockMark{opened});
    context_.note(
        "PuTTY's header tells only when the log was opened; times counted from it are early if data came later");
  }
}

void TerminalLog::release_ready() {
  for (; clock_.ready(); waiting_.pop_front()) {
    for (const WaveformEvent& event : clock_.take(++released_lines_)) {
      send(event);
    }
    released_.append(waiting_.front()) += '\n';
  }
}

void TerminalLog::release_all() {
  clock_.settle();
  release_ready();
}

void TerminalLog::send(const WaveformEvent& event) {
  send_wire();
  events_(event);
}

// Even if there are no bytes, since the first call starts the stream.
void TerminalLog::send_wire() {
  wire_(released_);
  released_.clear();
}

}  // namespace ventgate::adapters
