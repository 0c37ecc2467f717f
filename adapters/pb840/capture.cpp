#include "ventgate/adapters/pb840/capture.hpp"

#include <optional>
#include <utility>

#include <fmt/format.h>

#include "ventgate/adapters/pb840/decoder.hpp"
#include "ventgate/adapters/pb840/log/terminal_log.hpp"
#include "ventgate/adapters/rate/rate_gate.hpp"
#include "ventgate/adapters/rate/rate_note.hpp"
#include "ventgate/core/breath_finding/breath_finder.hpp"

namespace ventgate::adapters {
namespace {

bool is_pb840_line(std::string_view line, const RecordingOptions& /*options*/) {
  std::string text(line);
  std::erase(text, '\0');
  const Pb840Line parsed = parse_pb840_line(text);
  return parsed.kind == Pb840Line::Kind::breath_start || parsed.kind == Pb840Line::Kind::note;
}

class CaptureDecoder final : public FormatDecoder {
 public:
  explicit CaptureDecoder(DecoderContext& context)
      : context_(context),
        decoder_([this](const WaveformEvent& event) { pass_on(event); },
                 [this](const LinkEvent& event) {
                   gate_.push(event);
                   note_wrong_rate();
                 }),
        log_(
            context, [this](std::string_view bytes) { decoder_.feed(bytes); },
            [this](const WaveformEvent& event) { gate_.push(event); }) {
    const RecordingOptions& options = context.options;
    if (options.need == Need::channels) {
      context.refuse(0, "a PB840 capture has no channel but flow and airway pressure");
    }
    if (!options.flow.unit.empty() || !options.pressure.unit.empty() || options.rate_hz || options.flow_sign) {
      context.note("a PB840 has fixed units, rate and sign of flow, so those given were not used");
    }
    if (options.ignore_breath_marks) {
      finder_.emplace(DeviceMarks::ignored, context.report.breath_starts, context.sink);
    }
  }

  void feed(std::string_view bytes) override { log_.feed(bytes); }

  void finish() override {
    log_.end_file();
    decoder_.finish();
  }

  // A capture tool starts a new file in mid-stream, even between the two breaths of a double trigger.
  bool continue_into_next_file() override {
    log_.end_file();
    decoder_.feed("\n");
    lines_before_ = decoder_.lines_read();
    return true;
  }

 private:
  void pass_on(const WaveformEvent& event) {
    rate_note_.push(event);
    if (const auto* damage = std::get_if<Damage>(&event)) {
      gate_.push(context_.damage(damage->line - lines_before_));
    } else {
      gate_.push(event);
    }
    note_wrong_rate();
  }

  void note_wrong_rate() {
    if (const auto rate_hz = gate_.wrong_rate_hz(); rate_hz && !std::exchange(noted_wrong_rate_, true)) {
      context_.note(fmt::format("about {:.0f} samples arrived a second, not {:.0f}, so those breaths are left out",
                                *rate_hz, pb840_rate_hz));
    }
  }

  void send(const WaveformEvent& event) {
    if (finder_) {
      finder_->push(event);
    } else {
      context_.sink(event);
    }
  }

  DecoderContext& context_;
  RateNote rate_note_{pb840_rate_hz, context_};
  RateGate gate_{pb840_rate_hz, [this](const WaveformEvent& event) { send(event); }};
  Pb840Decoder decoder_;
  TerminalLog log_;
  std::optional<BreathFinder> finder_;
  std::uint64_t lines_before_ = 0;
  bool noted_wrong_rate_ = false;
};

}  // namespace

Format pb840_format() { return {"PB840 capture", is_pb840_line, make_decoder<CaptureDecoder>}; }

}  // namespace ventgate::adapters
