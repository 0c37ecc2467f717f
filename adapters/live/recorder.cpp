#include "ventgate/adapters/live/recorder.hpp"

#include <iterator>
#include <utility>

#include <fmt/format.h>

namespace ventgate::adapters {
namespace {

// As parse_pb840_line, but strict about samples, and quick on the line that nearly all are.
Pb840Line parse_live_line(std::string_view text) {
  if (has_wire_form(text)) {
    return {.kind = Pb840Line::Kind::sample};
  }
  Pb840Line line = parse_pb840_line(text);
  if (line.kind == Pb840Line::Kind::sample && !(line.stamp && has_wire_form(text.substr(text.find(',') + 1)))) {
    line.kind = Pb840Line::Kind::damaged;
  }
  return line;
}

}  // namespace

Recorder::Recorder(Instant floor, Writer writer) : writer_(std::move(writer)), clock_(pb840_rate_hz, floor) {}

std::size_t Recorder::receive(std::string_view bytes, Now now) {
  text_.clear();
  starts_.clear();
  unnoted_line_.reset();
  std::size_t good = 0;
  while (const auto line = lines_.next(bytes)) {
    good += take_line(*line, now.steady) ? 1 : 0;
  }
  // The last sample of a read has waited least.
  if (unnoted_line_ && is_arrival_due(now.steady)) {
    note_arrival(now.steady);
  }
  // Only now is it known how many samples came after each start, and so how long ago it was.
  if (good > 0) {
    clock_.arrived(samples_, now);
  }
  std::size_t written = 0;
  for (const Place& start : starts_) {
    writer_(std::nullopt, std::string_view(text_).substr(written, start.offset - written));
    write_stamp(clock_.stamp_sample(start.sample));
    written = start.offset;
  }
  writer_(std::nullopt, std::string_view(text_).substr(written));
  return good;
}

void Recorder::note_gap(std::string_view cause) {
  writer_(std::nullopt, gap_line(cause));
  // The rest of a cut line must not be joined to whatever comes next.
  lines_ = {};
  clock_.lose_count();
  rate_.note_gap(samples_);
  noted_.reset();
  in_breath_ = false;
}

void Recorder::note_time(Now now) {
  if (const auto time = clock_.stamp_now(now)) {
    write_stamp(time);
    rate_.note_time(samples_);
  }
}

void Recorder::note_report(std::string_view raw_reply, Now now) {
  if (const auto time = clock_.read_now(now)) {
    writer_(std::nullopt, report_line(*time, raw_reply));
  }
}

bool Recorder::take_line(std::string_view text, Duration arrival) {
  using enum Pb840Line::Kind;
  const Pb840Line line = parse_live_line(text);
  switch (line.kind) {
    case sample:
      take_sample(line, text, arrival);
      break;
    case breath_start:
      take_breath_start(line, text);
      cadence_.breath_began(samples_, arrival);
      breath_mark_since_noted_ = true;
      break;
    case breath_end:
      unnoted_line_ = unnoted_line_.value_or(Place{text_.size(), samples_});
      text_ += breath_end_line;
      cadence_.breath_ended(samples_, arrival);
      breath_mark_since_noted_ = true;
      in_breath_ = false;
      break;
    case damaged:
      take_damage(text);
      return false;
    case note:
      simulated_ = simulated_ || line.note == simulated_note;
      return false;
    case blank:
      return false;
  }
  damaged_in_a_row_ = 0;
  return true;
}

void Recorder::take_sample(const Pb840Line& line, std::string_view text, Duration arrival) {
  unnoted_line_ = {text_.size(), samples_++};
  if (line.stamp) {
    // This copies the wire's values without its time. append_sample would drop the sign of "-0.00".
    fmt::format_to(std::back_inserter(text_), "{:.2f}, {:.2f}\n", line.flow_l_min, line.pressure_cmh2o);
  } else {
    text_.append(text) += '\n';
  }
  if (!noted_) {
    note_arrival(arrival);
  }
}

void Recorder::take_breath_start(const Pb840Line& line, std::string_view text) {
  if (line.after_damage) {
    take_damage(text.substr(0, text.rfind("BS")));
  } else if (in_breath_ && lines_.follows_hole()) {
    take_damage("NUL");
  }
  starts_.push_back({text_.size(), samples_});
  rate_.note_time(samples_);
  text_ += breath_start_lines(line.breath_number, simulated_);
  in_breath_ = true;
}

// Noise can be endless, so only its start is kept.
void Recorder::take_damage(std::string_view text) {
  constexpr int most_in_a_row = 100;
  if (damaged_in_a_row_ < most_in_a_row) {
    ++damaged_in_a_row_;
    text_ += damage_line(text);
  }
}

// An arrival is noted each second, and at each breath's end so that a reader can pass the breath on at once.
bool Recorder::is_arrival_due(Duration arrival) const {
  return !noted_ || breath_mark_since_noted_ || arrival - noted_->time >= std::chrono::seconds{1} ||
         static_cast<double>(samples_ - noted_->sample) >= pb840_rate_hz;
}

void Recorder::note_arrival(Duration arrival) {
  const auto time = std::chrono::floor<std::chrono::milliseconds>(arrival);
  const std::string note = note_line(arrival_note, std::to_string(time.count()));
  const auto [offset, samples_before] = *std::exchange(unnoted_line_, std::nullopt);
  text_.insert(offset, note);
  for (Place& start : starts_) {
    start.offset += start.offset > offset ? note.size() : 0;
  }
  rate_.note_arrival(samples_before + 1, time, simulated_);
  noted_ = {samples_, arrival};
  breath_mark_since_noted_ = false;
}

void Recorder::write_stamp(std::optional<Instant> time) {
  writer_(time, time ? time_line({*time, true}) : note_line(untimed_note));
}

}  // namespace ventgate::adapters
