#include "ventgate/adapters/edf/edf.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include <fmt/format.h>

#include "ventgate/adapters/edf/header.hpp"
#include "ventgate/adapters/recording/limits.hpp"
#include "ventgate/adapters/signals/prefix.hpp"
#include "ventgate/adapters/signals/signal_stream.hpp"
#include "ventgate/core/base/text.hpp"

namespace ventgate::adapters {
namespace {

class EdfDecoder final : public FormatDecoder {
 public:
  explicit EdfDecoder(DecoderContext& context) : context_(context), stream_(context) {}

  void feed(std::string_view bytes) override {
    while (!bytes.empty()) {
      const std::string_view part = bytes.substr(0, wanted_ - pending_.size());
      pending_ += part;
      bytes.remove_prefix(part.size());
      if (pending_.size() == wanted_) {
        if (header_) {
          take_record();
        } else {
          take_header();
        }
      }
    }
  }

  void finish() override {
    if (!header_) {
      context_.refuse(0, "no waveform: the file ends within its EDF header");
    }
    if (records_ == 0) {
      context_.refuse(0, "no waveform: the EDF file has a header and no whole record of data");
    }
    if (!pending_.empty() || records_ != header_->records.value_or(records_)) {
      context_.note(fmt::format("the file holds {} whole records and {} bytes more, where its header says {}", records_,
                                pending_.size(), header_->records ? std::to_string(*header_->records) : "nothing"));
    }
    stream_.send(StreamEnd{});
  }

 private:
  void take_header() {
    wanted_ = edf_header_length(pending_, context_);
    if (pending_.size() < wanted_) {
      return;
    }
    header_ = parse_edf_header(std::exchange(pending_, {}), context_);
    wanted_ = header_->record_bytes;
    std::vector<Label> labels;
    for (const EdfSignal& signal : header_->signals) {
      labels.push_back(signal.label);
    }
    check_for_waveform();
    read_behind_prefixes(labels);
    apply_options(labels, 0, context_);
    plan_ = plan_signals(labels, 0, context_);
    marks_ = first_with_role(labels, Role::breath);
    for (const auto& airway : {plan_.flow, plan_.pressure}) {
      if (airway) {
        check_airway(header_->signals[airway->index]);
        samples_ = std::max(samples_, header_->signals[airway->index].samples);
      }
    }
    std::erase_if(plan_.further, [&](const FurtherSignal& each) { return header_->signals[each.index].gain == 0; });
    for (FurtherSignal& further : plan_.further) {
      further.channel.rate_hz = rate_of(header_->signals[further.index]);
    }
    stream_.start(header_->device, plan_, static_cast<double>(samples_) / header_->record_s,
                  marks_ || header_->resmed_triggers);
  }

  void check_for_waveform() const {
    std::optional<double> fastest_hz;
    for (const EdfSignal& signal : header_->signals) {
      if (signal.label.role != Role::ignored && header_->record_s > 0) {
        fastest_hz = std::max(fastest_hz.value_or(0), rate_of(signal));
      }
    }
    if (!fastest_hz) {
      context_.refuse(0, "no waveform: the EDF file holds annotations only");
    }
    if (*fastest_hz < lowest_rate_hz) {
      context_.refuse(0, fmt::format("no waveform: its signals are summaries at {:g} Hz or less, and a waveform has at "
                                     "least {} samples a second",
                                     *fastest_hz, lowest_rate_hz));
    }
  }

  void check_airway(const EdfSignal& signal) const {
    if (rate_of(signal) < lowest_rate_hz) {
      context_.refuse(0, fmt::format("no waveform: {} has {:g} samples a second, and a waveform has at least {}",
                                     quote(signal.label.text), rate_of(signal), lowest_rate_hz));
    }
    if (signal.gain == 0) {
      context_.refuse(
          0, fmt::format("the EDF header gives {} no range, so its values are not known", quote(signal.label.text)));
    }
  }

  [[nodiscard]] double rate_of(const EdfSignal& signal) const {
    return static_cast<double>(signal.samples) / header_->record_s;
  }

  // A record may last a minute, so it goes out in slices that keep the channels in step.
  void take_record() {
    keep_time();
    const auto slices = static_cast<std::size_t>(std::ceil(header_->record_s / longest_batch_s));
    for (std::size_t slice = 0; slice < slices; ++slice) {
      for (std::size_t channel = 0; channel < plan_.further.size(); ++channel) {
        const EdfSignal& signal = header_->signals[plan_.further[channel].index];
        values_.clear();
        for (std::size_t i = signal.samples * slice / slices; i < signal.samples * (slice + 1) / slices; ++i) {
          values_.push_back(signal.value_at(pending_, i));
        }
        if (!values_.empty()) {
          stream_.send(ChannelSamples{channel, values_});
        }
      }
      send_airway(samples_ * slice / slices, samples_ * (slice + 1) / slices);
    }
    ++records_;
    pending_.clear();
  }

  // In EDF+, a record's annotations begin with its time from the start, such as "+12.5" and two 0x14.
  void keep_time() {
    double onset_s = next_onset_s_;
    if (header_->annotations) {
      const EdfSignal& signal = header_->signals[*header_->annotations];
      const std::string_view text = std::string_view(pending_).substr(signal.offset, 2 * signal.samples);
      const auto stated = parse_number(text.substr(0, text.find('\x14')));
      if (!stated || std::abs(*stated) > 1e9) {
        context_.refuse(0, fmt::format("EDF+ record {} does not begin with its time", records_ + 1));
      }
      onset_s = *stated;
    }
    constexpr double rounding_s = 0.002;
    const bool jumped = records_ > 0 && std::abs(onset_s - next_onset_s_) > rounding_s;
    if (jumped) {
      stream_.send(Gap{from_seconds(std::max(0.0, onset_s - next_onset_s_))});
      last_mark_.reset();
    }
    if (header_->start && (records_ == 0 || jumped)) {
      stream_.send(ClockMark{{*header_->start + from_seconds(onset_s)}});
    }
    next_onset_s_ = onset_s + header_->record_s;
  }

  void send_airway(std::size_t from, std::size_t to) {
    for (std::size_t i = from; i < to; ++i) {
      if (starts_breath(i)) {
        send_samples();
        stream_.send(BreathStart{});
      }
      flow_.push_back(interpolated(*plan_.flow, i));
      pressure_.push_back(plan_.pressure ? interpolated(*plan_.pressure, i) : std::numeric_limits<double>::quiet_NaN());
    }
    send_samples();
  }

  void send_samples() {
    if (!flow_.empty()) {
      stream_.send(Samples{flow_, pressure_});
    }
    flow_.clear();
    pressure_.clear();
  }

  // ResMed's codes 1 and 2 are a patient's and a timed trigger. Higher ones end inspiration.
  bool starts_breath(std::size_t sample) {
    const auto index = marks_ ? marks_ : header_->resmed_triggers;
    if (!index) {
      return false;
    }
    const EdfSignal& signal = header_->signals[*index];
    const double code = std::round(signal.value_at(pending_, sample * signal.samples / samples_));
    const auto last = std::exchange(last_mark_, code);
    return last && code != *last && code > 0 && (marks_ || code <= 2);
  }

  // The slower of flow and pressure is brought up to the rate of the other.
  [[nodiscard]] double interpolated(const ScaledSignal& scaled, std::size_t sample) const {
    const EdfSignal& signal = header_->signals[scaled.index];
    const std::size_t before = sample * signal.samples / samples_;
    const double share = static_cast<double>(sample * signal.samples % samples_) / static_cast<double>(samples_);
    const double after = signal.value_at(pending_, std::min(before + 1, signal.samples - 1));
    return scaled.factor * std::lerp(signal.value_at(pending_, before), after, share);
  }

  DecoderContext& context_;
  SignalStream stream_;
  std::string pending_;
  std::size_t wanted_ = edf_header_unit;
  std::optional<EdfHeader> header_;
  SignalPlan plan_;
  std::optional<std::size_t> marks_;  // a signal that the user named
  std::size_t samples_ = 0;           // of flow and pressure in a record
  std::uint64_t records_ = 0;
  double next_onset_s_ = 0;
  std::optional<double> last_mark_;
  std::vector<double> values_;
  std::vector<double> flow_;
  std::vector<double> pressure_;
};

}  // namespace

Format edf_format() {
  return {"EDF", [](std::string_view line, const RecordingOptions&) { return starts_like_edf(line); },
          make_decoder<EdfDecoder>};
}

}  // namespace ventgate::adapters
