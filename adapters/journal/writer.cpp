#include "ventgate/adapters/journal/writer.hpp"

#include <cmath>

#include <fmt/format.h>

#include "ventgate/adapters/pb840/decoder.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/overloaded.hpp"
#include "ventgate/core/base/text.hpp"

namespace ventgate::gateway {

void JournalWriter::push(const WaveformEvent& event) {
  std::visit(Overloaded{
                 [&](const StreamStart& start) {
                   if (start.device != adapters::pb840_model()) {
                     throw Error(ErrorKind::configuration,
                                 "a collector replays PB840 recordings only; replay this one on a hub");
                   }
                   timeline_.set_rate(start.rate_hz);
                 },
                 [&](const ClockMark& mark) {
                   // A journal's times never part breaths by themselves, as a recording's do.
                   if (std::chrono::abs(timeline_.mark(mark.stamp)) > clock_jitter_limit && !mark.steady) {
                     note(adapters::gap_note, "recorded");
                   }
                 },
                 [&](const ClockLost&) { timeline_.forget_clock(); },
                 [&](const BreathStart& start) { start_breath(start); },
                 [&](const Samples& samples) { add_samples(samples); },
                 [&](const BreathEnd&) {
                   if (open_) {
                     open_->text += "BE\n";
                   }
                 },
                 [&](const Damage&) {
                   if (open_) {
                     open_->text += "? \"\" ?\n";
                   }
                 },
                 [&](const Gap& gap) {
                   timeline_.skip(gap.missing);
                   note(adapters::gap_note, "recorded");
                 },
                 [&](const StreamEnd&) {
                   note(adapters::end_note);
                   close_breath_record();
                 },
                 [](const ChannelSamples&) {},
                 [](const DeviceReport&) {},
             },
             event);
}

void JournalWriter::start_breath(const BreathStart& start) {
  if (const auto stamp = timeline_.now()) {
    close_breath_record();
    open_ = {stamp->time, format_iso(stamp->time, 6) + "\n"};
  } else {
    note(adapters::untimed_note);
  }
  if (start.simulated || test_data_) {
    note(adapters::simulated_note);
  }
  if (open_) {
    open_->text += fmt::format("BS, S:{},\n", start.number.value_or(0));
  }
}

void JournalWriter::add_samples(const Samples& samples) {
  timeline_.advance(samples.flow_l_min.size());
  const auto write = [&](double value, std::string_view after) {
    append_fixed(open_->text, value, std::round(value * 100) / 100 == value ? 2 : 9);
    open_->text += after;
  };
  for (std::size_t i = 0; open_ && i < samples.flow_l_min.size(); ++i) {
    write(samples.flow_l_min[i], ", ");
    write(samples.pressure_cmh2o[i], "\n");
  }
}

void JournalWriter::note(std::string_view word, std::string_view more) {
  if (open_) {
    open_->text += fmt::format("{}{}{}{}\n", adapters::note_prefix, word, more.empty() ? "" : " ", more);
  }
}

void JournalWriter::close_breath_record() {
  if (open_) {
    breath_records.push_back(*std::exchange(open_, std::nullopt));
  }
}

}  // namespace ventgate::gateway
