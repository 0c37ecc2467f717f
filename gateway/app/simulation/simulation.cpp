#include "ventgate/gateway/app/simulation/simulation.hpp"

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/signal_set.hpp>
#include <fmt/format.h>

#include "ventgate/adapters/journal/lines.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/app/simulation/truth_file.hpp"
#include "ventgate/gateway/capture/live/playback.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

// An interrupted write is no error, because the signal is about to end the run.
void write_capture(std::string_view bytes) {
  if ((std::fwrite(bytes.data(), 1, bytes.size(), stdout) != bytes.size() || std::fflush(stdout) != 0) &&
      errno != EINTR) {
    throw Error(ErrorKind::storage, "standard output: cannot write: " + std::generic_category().message(errno));
  }
}

// Plays by the clock, and serves the outlets once a sample period.
class PacedRun {
 public:
  PacedRun(const Simulation& simulation, Playback& playback)
      : playback_(playback),
        speed_(simulation.speed.value()),
        waiting_(simulation.wait_for_reader),
        waveform_(open(simulation.waveform, "waveform")),
        replies_(open(simulation.replies, "settings")) {}

  void run() {
    signals_.async_wait([this](const boost::system::error_code&, int) { io_.stop(); });
    auto last = std::chrono::steady_clock::now();
    for (int ticks_after_end = 0; !io_.stopped() && lingers(ticks_after_end);) {
      const auto now = std::chrono::steady_clock::now();
      // A process that was suspended goes on from where it was.
      tick(std::min<std::chrono::duration<double>>(now - std::exchange(last, now), 1s).count());
      ticks_after_end += playback_.ended() ? 1 : 0;
      io_.run_for(20ms);
    }
  }

 private:
  // Closing a pseudo-terminal discards what has not been read. The reader gets half a second, or ten if it is behind.
  [[nodiscard]] bool lingers(int ticks_after_end) const {
    if (!waveform_) {
      return ticks_after_end == 0;
    }
    return ticks_after_end < 25 || (ticks_after_end < 500 && waveform_->is_reader_behind());
  }

  std::unique_ptr<Outlet> open(const OutletPlace& place, std::string_view what) {
    if (!place.given()) {
      return nullptr;
    }
    auto outlet = open_outlet(io_, place);
    fmt::print(stderr, "{} on {}\n", what, outlet->address());
    return outlet;
  }

  void tick(double real_s) {
    if (replies_) {
      answer_polls();
    }
    if (waveform_) {
      waveform_->receive();
    }
    waiting_ = waiting_ && waveform_ && !waveform_->has_reader();
    if (!waiting_) {
      played_s_ += real_s * speed_;
      send_waveform(playback_.take_until(from_seconds(played_s_)));
    }
  }

  // After a loss the stream resumes at a breath's start. The breath that was cut then lacks its end mark, and cannot
  // pass for a whole one with less volume.
  void send_waveform(std::string_view lines) {
    if (!waveform_) {
      write_capture(lines);
      return;
    }
    lines = lost_ ? adapters::from_next_simulated_breath(lines) : lines;
    const bool sent = waveform_->send(lines);
    lost_ = lines.empty() ? lost_ : !sent;
  }

  void answer_polls() {
    using enum adapters::SettingsCommand;
    for (const char byte : replies_->receive()) {
      request_ += byte;
      request_.erase(0, request_.size() > request_bytes(sndf).size() ? 1 : 0);
      for (const auto command : {sndf, snda}) {
        if (request_ == request_bytes(command)) {
          replies_->send(playback_.answer(command));
        }
      }
    }
    replies_->send({});
  }

  boost::asio::io_context io_;
  // Signals are caught before the outlets open, so that none can leave a link behind.
  boost::asio::signal_set signals_{io_, SIGTERM, SIGINT, SIGPIPE};
  Playback& playback_;
  double speed_;
  bool waiting_;
  std::unique_ptr<Outlet> waveform_;
  std::unique_ptr<Outlet> replies_;
  std::string request_;
  double played_s_ = 0;
  bool lost_ = false;
};

void write_body_table(const Simulation& simulation, const Playback::Listener& listener) {
  adapters::Simulator simulator(simulation.settings);
  std::string rows(adapters::body_table_header());
  for (double reached_s = 0; reached_s < to_seconds(*simulation.length); rows.clear()) {
    const adapters::SimulatedBreath breath = simulator.next_breath();
    adapters::append_body_table(rows, breath);
    write_capture(rows);
    listener(breath);
    reached_s += breath.truth.duration_s;
  }
}

}  // namespace

void simulate(const Simulation& simulation) {
  const Playback::Listener note_truth =
      simulation.truth_file.empty() ? [](const adapters::SimulatedBreath&) {} : open_truth_file(simulation.truth_file);
  if (simulation.settings.body_sensors) {
    write_body_table(simulation, note_truth);
    return;
  }
  Playback playback(simulation.settings, simulation.length, note_truth);
  if (simulation.start) {
    write_capture(adapters::time_line(*simulation.start));
  }
  if (simulation.speed) {
    PacedRun(simulation, playback).run();
    return;
  }
  for (Duration time = 1min; !playback.ended(); time += 1min) {
    write_capture(playback.take_until(time));
  }
}

}  // namespace ventgate::gateway
