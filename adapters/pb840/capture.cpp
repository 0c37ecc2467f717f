#include "ventgate/adapters/pb840/capture.hpp"

#include <optional>

#include "ventgate/adapters/pb840/decoder.hpp"
#include "ventgate/adapters/pb840/log/terminal_log.hpp"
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
        decoder_([this](const WaveformEvent& event) { pass_on(event); }),
        log_(
            context, [this](std::string_view bytes) { decoder_.feed(bytes); },
            [this](const WaveformEvent& event) { send(event); }) {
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
    if (const auto* damage = std::get_if<Damage>(&event)) {
      send(context_.damage(damage->line - lines_before_));
    } else {
      send(event);
    }
  }

  void send(const WaveformEvent& event) { finder_ ? finder_->push(event) : context_.sink(event); }

  DecoderContext& context_;
  Pb840Decoder decoder_;
  TerminalLog log_;
  std::optional<BreathFinder> finder_;
  std::uint64_t lines_before_ = 0;
};

}  // namespace

Format pb840_format() { return {"PB840 capture", is_pb840_line, make_decoder<CaptureDecoder>}; }

}  // namespace ventgate::adapters
