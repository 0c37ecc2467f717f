#pragma once

#include <deque>
#include <functional>
#include <string>
#include <string_view>

#include "ventgate/adapters/pb840/line_splitter.hpp"
#include "ventgate/adapters/table/time/arrival_clock.hpp"

namespace ventgate::adapters {

// Takes out of a capture what a terminal program added, and keeps the number of lines. If the first breath start shows
// that nothing was added, the rest of the file passes untouched.
class TerminalLog {
 public:
  using WireSink = std::function<void(std::string_view bytes)>;

  // The stream goes to `wire`. Between its lines, what the stamps say goes to `events`.
  TerminalLog(DecoderContext& context, WireSink wire, WaveformSink events);

  void feed(std::string_view bytes);
  // Another file may follow.
  void end_file();

 private:
  enum class State { undecided, untouched, with_header, stamped };

  void take_line(std::string_view line);
  void start_session(Timestamp opened);
  void release_ready();
  void release_all();
  void send(const WaveformEvent& event);
  void send_wire();

  DecoderContext& context_;
  WireSink wire_;
  WaveformSink events_;
  State state_ = State::undecided;
  LineSplitter lines_;
  ArrivalClock clock_;
  std::deque<std::string> waiting_;  // for the clock
  std::string released_;
  std::uint64_t released_lines_ = 0;
  bool has_samples_ = false;
  bool noted_date_ = false;
};

}  // namespace ventgate::adapters
