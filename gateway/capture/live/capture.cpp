#include "ventgate/gateway/capture/live/capture.hpp"

#include <utility>

#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

constexpr Duration flush_interval = 150ms;
constexpr std::size_t worth_flushing = 1 << 18;
// About three hours of waveform wait in memory for a disk that is full.
constexpr std::size_t most_unwritten = 8 << 20;

constexpr std::string_view silent_advice =
    "the port is open but silent: no data arrives; check that the ventilator is ventilating, that its port is set to "
    "Waveforms, and that the cable is a null-modem one";
constexpr std::string_view noise_advice =
    "noise: bytes arrive but are no waveform; check that the speed (38400 baud, 8N1) is the same at both ends and that "
    "the ventilator's port is set to Waveforms";

}  // namespace

Capture::Capture(const std::string& bed, const LiveSettings& settings, const PortOpeners& ports, Journal& journal,
                 Instant floor, const Clock& clock)
    : subject_("bed " + bed),
      silence_(settings.silence),
      journal_(journal),
      recorder_(floor,
                [&journal](std::optional<Instant> stamp, std::string_view lines) { journal.append(stamp, lines); }),
      link_trouble_(subject_),
      journal_trouble_(subject_, LogLevel::error),
      clock_trouble_(subject_, LogLevel::error),
      rate_trouble_(subject_, LogLevel::error),
      port_(ports.waveform, settings.silence + 1min, clock,
            {.received = [this](std::string_view bytes, Now now) { receive(bytes, now); },
             .lost =
                 [this] {
                   break_stream("hang-up");
                   recorder_.forget_device();
                 }}) {
  if (settings.poll) {
    poller_.emplace(bed, *settings.poll, ports.settings, clock, [this](std::string_view reply, Now now) {
      if (has_room()) {
        recorder_.note_report(reply, now);
      }
    });
  }
  const Now now = clock();
  recorder_.note_time(now);
  recorder_.note_gap("start");
  good_at_ = now.steady;
}

void Capture::poll(Now now) {
  port_.poll(now);
  if (poller_) {
    poller_->poll(now);
  }
  diagnose(now);
  diagnose_rate(now);
  if (now.steady - flushed_at_ >= flush_interval) {
    flush(now);
  }
}

void Capture::note_time(Now now) {
  // What is unwritten, or still in the ventilator, may hold the start of a breath that the caller has not seen. The
  // wait for the ventilator is bounded, since bursts can look like whole breaths by chance and `silence` may be long.
  const bool breath_may_come = flowing_ && quiet_for(now) < 2 * recorder_.holding_time();
  if (journal_.unwritten() == 0 && !breath_may_come) {
    recorder_.note_time(now);
    flush(now);
  }
}

std::string Capture::trouble() const {
  return first_trouble({journal_trouble_.text(), clock_trouble_.text(), rate_trouble_.text(), link_trouble_.text(),
                        poller_ ? poller_->trouble() : ""});
}

void Capture::receive(std::string_view bytes, Now now) {
  byte_at_ = now.steady;
  if (!has_room()) {
    break_stream("disk-full");
    good_at_ = now.steady;
    return;
  }
  if (recorder_.receive(bytes, now) > 0) {
    flowing_ = true;
    received_at_ = now.steady;
    good_at_ = now.steady;
  }
  if (journal_.unwritten() > worth_flushing && journal_trouble_.text().empty()) {
    flush(now);
  }
}

void Capture::diagnose(Now now) {
  if (recorder_.clock().is_lost()) {
    clock_trouble_.report(
        fmt::format("the host's clock has gone back; breaths are journalled but not charted until it "
                    "passes {}, which is already used",
                    format_iso(last_stamp(), 0)));
  } else {
    clock_trouble_.clear("the host's clock has caught up; charting goes on");
  }
  if (!port_.failure().empty()) {
    state_ = SourceState::unavailable;
    good_at_ = now.steady;
    link_trouble_.report(port_.failure());
  } else if (port_.is_open() && now.steady - good_at_ > silence_ + recorder_.holding_time()) {
    const bool noise = byte_at_ > good_at_ + silence_ / 4 && now.steady - byte_at_ <= silence_;
    state_ = noise ? SourceState::noise : SourceState::silent;
    break_stream(noise ? "noise" : "silence");
    link_trouble_.report(noise ? noise_advice : silent_advice);
  } else if (flowing_ && std::exchange(state_, SourceState::receiving) != SourceState::receiving) {
    if (link_trouble_.text().empty()) {
      log(LogLevel::info, subject_, "receiving the waveform");
    }
    link_trouble_.clear("receiving the waveform");
  }
}

void Capture::diagnose_rate(Now now) {
  // A ventilator that sends its breaths whole is silent between them.
  const bool sending = quiet_for(now) < adapters::longest_whole_breath;
  const std::optional<double> rate_hz = sending ? recorder_.wrong_rate_hz() : std::nullopt;
  if (std::exchange(wrong_rate_hz_, rate_hz) == rate_hz) {
    return;
  }
  if (!rate_hz) {
    rate_trouble_.clear(sending ? "the sample rate is right again" : "the stream with a wrong sample rate has stopped");
    return;
  }
  rate_trouble_.report(fmt::format(
      "wrong sample rate: about {:.0f} samples arrive a second, not {:.0f}, so volumes would be wrong and no breath is "
      "charted; check that the device is a PB840 or PB980 whose port is set to Waveforms, and that no adapter, serial "
      "server or second reader {} lines",
      *rate_hz, adapters::pb840_rate_hz, *rate_hz < adapters::pb840_rate_hz ? "loses" : "repeats"));
}

void Capture::break_stream(std::string_view cause) {
  if (std::exchange(flowing_, false)) {
    recorder_.note_gap(cause);
    log(LogLevel::warning, subject_, fmt::format("gap in the waveform: {}", cause));
  }
}

bool Capture::has_room() const { return journal_.unwritten() < most_unwritten; }

void Capture::flush(Now now) {
  flushed_at_ = now.steady;
  try {
    journal_.flush(now);
    journal_trouble_.clear("the journal is written again");
  } catch (const Error& error) {
    journal_trouble_.report(
        fmt::format("{}; free some space: the waveform waits in memory for about three hours", error.what()));
  }
}

}  // namespace ventgate::gateway
