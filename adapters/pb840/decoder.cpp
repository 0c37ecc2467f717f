#include "ventgate/adapters/pb840/decoder.hpp"

#include <array>
#include <utility>

#include <fmt/format.h>

#include "ventgate/adapters/journal/lines.hpp"
#include "ventgate/adapters/pb840/wire_samples.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"

namespace ventgate::adapters {
namespace {

bool counter_follows(std::uint32_t last, std::uint32_t next) {
  constexpr std::uint32_t wraps_after = 65'535;
  return next == last + 1 || (last == wraps_after && next <= 1);
}

}  // namespace

// Gathers samples into batches, and keeps them in order with other events. It lives for one call, on the stack, so that
// each of thousands of beds needs none of its own.
class Pb840Decoder::Outlet {
 public:
  explicit Outlet(const WaveformSink& sink) : sink_(sink) {}

  void add_sample(double flow_l_min, double pressure_cmh2o) {
    flow_[size_] = flow_l_min;
    pressure_[size_] = pressure_cmh2o;
    if (++size_ == batch) {
      send_samples();
    }
  }

  // Takes samples from the front of `bytes`, and returns how many it took.
  std::size_t add_wire_samples(std::string_view& bytes) {
    for (std::size_t total = 0;; send_samples()) {
      const std::size_t count =
          parse_wire_samples(bytes, std::span(flow_).subspan(size_), std::span(pressure_).subspan(size_));
      total += count;
      size_ += count;
      if (size_ < batch) {
        return total;
      }
    }
  }

  void send_samples() {
    if (const std::size_t count = std::exchange(size_, 0); count > 0) {
      sink_(Samples{std::span(flow_).first(count), std::span(pressure_).first(count)});
    }
  }

  void send(const WaveformEvent& event) {
    send_samples();
    sink_(event);
  }

 private:
  static constexpr std::size_t batch = 256;

  const WaveformSink& sink_;
  std::array<double, batch> flow_{};
  std::array<double, batch> pressure_{};
  std::size_t size_ = 0;
};

DeviceModel pb840_model() { return {"Puritan Bennett", "840"}; }

Pb840Decoder::Pb840Decoder(WaveformSink sink, LinkSink link_sink)
    : sink_(std::move(sink)), link_sink_(std::move(link_sink)) {}

void Pb840Decoder::feed(std::string_view bytes) {
  begin();
  Outlet out(sink_);
  while (!bytes.empty()) {
    if (lines_.between_lines() && !odd_sample_) {
      bytes = take_wire_samples(bytes, out);
    }
    if (const auto line = lines_.next(bytes)) {
      take_line(*line, out);
    }
  }
  out.send_samples();
}

void Pb840Decoder::finish() {
  begin();
  Outlet out(sink_);
  if (const auto line = lines_.rest()) {
    take_line(*line, out);
  }
  if (const auto cut = std::exchange(odd_sample_, std::nullopt)) {
    out.send(Damage{cut->line_number});
  }
  out.send(StreamEnd{});
}

void Pb840Decoder::begin() {
  if (!std::exchange(begun_, true)) {
    sink_(StreamStart{.device = pb840_model(), .rate_hz = pb840_rate_hz});
  }
}

std::string_view Pb840Decoder::take_wire_samples(std::string_view bytes, Outlet& out) {
  // Between two breaths every line is a breath mark, so looking for samples there would waste time.
  if (!bytes.starts_with('B')) {
    const std::size_t count = out.add_wire_samples(bytes);
    line_number_ += count;
    form_ = form_ == Form::none && count > 0 ? Form::wire : form_;
    after_damage_ = after_damage_ && count == 0;
  }
  return bytes;
}

void Pb840Decoder::take_line(std::string_view text, Outlet& out) {
  using enum Pb840Line::Kind;
  ++line_number_;
  const Pb840Line line = parse_pb840_line(text);
  if (const auto odd = std::exchange(odd_sample_, std::nullopt)) {
    out.add_sample(odd->line.flow_l_min, odd->line.pressure_cmh2o);
  }
  if (line.stamp && in_journal_ && !line.stamp->zoned) {
    // A crash has cut the line.
    take_damage(out);
  } else if (line.stamp) {
    out.send(ClockMark{*line.stamp, in_journal_});
  }
  switch (line.kind) {
    case sample:
      take_sample(line, text, out);
      break;
    case breath_start:
      start_breath(line, out);
      break;
    case breath_end:
      out.send(BreathEnd{});
      in_breath_ = false;
      break;
    case damaged:
      take_damage(out);
      break;
    case note:
      take_note(line.note, out);
      break;
    case blank:
      break;
  }
}

void Pb840Decoder::take_sample(const Pb840Line& line, std::string_view text, Outlet& out) {
  // Older gateways and collectors journalled any two numbers as they came.
  if (in_journal_ && !line.stamp && !has_journal_form(text)) {
    take_damage(out);
    return;
  }
  after_damage_ = false;
  if (!in_journal_ && form_ != Form::other) {
    const Form before = std::exchange(form_, has_journal_form(text) ? Form::wire : Form::other);
    if (before == Form::wire && form_ == Form::other && has_cut_form(text)) {
      odd_sample_ = {line, line_number_};
      return;
    }
  }
  out.add_sample(line.flow_l_min, line.pressure_cmh2o);
}

void Pb840Decoder::take_note(std::string_view note, Outlet& out) {
  const std::string_view word = note.substr(0, note.find(' '));
  const std::string_view rest = trim(note.substr(word.size()));
  if (word == simulated_note) {
    simulated_ = true;
  } else if (word == arrival_note) {
    if (const auto time = parse_arrival(rest)) {
      send_link_event(Arrival{*time}, out);
    }
  } else if (word == gap_note) {
    out.send(Gap{});
    send_link_event(LinkGap{}, out);
    in_breath_ = false;
  } else if (word == end_note && in_journal_) {
    out.send(StreamEnd{});
    in_breath_ = false;
  } else if (word == untimed_note) {
    out.send(ClockLost{});
  } else if (word == report_note) {
    // A report that a crash has cut is left out. It says nothing about the breath around it.
    if (const auto report = parse_report(rest)) {
      out.send(*report);
    }
  } else if (word == journal_note && !rest.empty()) {
    if (rest != journal_format) {
      throw Error(ErrorKind::input,
                  fmt::format("the journal has format {}, and this program reads {}; upgrade ventgate", quote(rest),
                              journal_format));
    }
    in_journal_ = true;
  }
}

void Pb840Decoder::send_link_event(const LinkEvent& event, Outlet& out) {
  if (link_sink_ && in_journal_) {
    out.send_samples();
    link_sink_(event);
  }
}

void Pb840Decoder::take_damage(Outlet& out) {
  out.send(Damage{line_number_});
  after_damage_ = true;
}

void Pb840Decoder::start_breath(const Pb840Line& line, Outlet& out) {
  if (line.after_damage) {
    out.send(Damage{line_number_});
  }
  const bool cut_off = in_breath_ && (after_damage_ || line.after_damage || lines_.follows_hole());
  if (cut_off || (last_breath_ && !counter_follows(*last_breath_, line.breath_number))) {
    out.send(Gap{});
  }
  // The event is built in place, as copying its empty effort would stall the processor on every breath.
  WaveformEvent event(std::in_place_type<BreathStart>);
  std::get<BreathStart>(event).number = line.breath_number;
  std::get<BreathStart>(event).simulated = simulated_;
  out.send(event);
  simulated_ = simulated_ && !in_journal_;
  last_breath_ = line.breath_number;
  in_breath_ = true;
  after_damage_ = false;
}

}  // namespace ventgate::adapters
