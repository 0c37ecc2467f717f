#include "ventgate/adapters/recording/recording.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "ventgate/adapters/input/input.hpp"
#include "ventgate/adapters/recording/folder.hpp"
#include "ventgate/adapters/recording/format.hpp"
#include "ventgate/adapters/recording/limits.hpp"
#include "ventgate/adapters/recording/small_breaths.hpp"

namespace ventgate::adapters {
namespace {

// Collects the top of a file until one of its lines gives the format away.
class FormatSearch {
 public:
  // No bytes mean the end of the file. Null until the format is known.
  const Format* add(std::string_view bytes, const RecordingOptions& options) {
    std::size_t end = head_.size();
    head_ += bytes;
    const std::string_view searched = std::string_view(head_).substr(0, longest_format_search);
    const bool last = bytes.empty() || searched.size() == longest_format_search;
    for (; line_start_ < searched.size(); line_start_ = ++end) {
      end = std::min(searched.find_first_of("\r\n", end), searched.size());
      if (end == searched.size() && !last) {
        return nullptr;
      }
      if (const Format* format = recognise(searched.substr(line_start_, end - line_start_), options)) {
        return format;
      }
    }
    return last ? &formats().back() : nullptr;
  }

  [[nodiscard]] std::string_view head() const { return head_; }

 private:
  static const Format* recognise(std::string_view line, const RecordingOptions& options) {
    line.remove_prefix(std::min(line.find_first_not_of('\0'), line.size()));
    const auto found = std::ranges::find_if(formats(), [&](const Format& format) {
      return !line.empty() && format.recognises(line.substr(0, longest_text_line), options);
    });
    return found == formats().end() ? nullptr : &*found;
  }

  std::string head_;
  std::size_t line_start_ = 0;
};

// One file, or several in turn, as one stream.
class FileSequence final : public Recording {
 public:
  FileSequence(std::string name, const RecordingOptions& options, WaveformSink sink)
      : name_(std::move(name)),
        sink_(std::move(sink)),
        context_{.options = options, .sink = [this](const WaveformEvent& event) { pass_on(event); }, .file = name_} {}

  void open(const std::filesystem::path& path) {
    std::error_code unknown;
    context_.in_folder = path != "-" && std::filesystem::is_directory(path, unknown);
    paths_ = context_.in_folder ? recordings_in_time_order(path, context_) : std::vector{path};
    open_next_file();
  }

  void open(std::unique_ptr<Input> input) {
    input_ = std::move(input);
    decoded_ = false;
    search_.emplace();
  }

  bool read_some() override {
    if (ended_) {
      return false;
    }
    const std::string_view bytes = next_bytes();
    if (search_) {
      search_format(bytes);
    } else {
      decoder_->feed(bytes);
    }
    if (bytes.empty() && next_path_ < paths_.size()) {
      decoder_continues_ = decoder_->continue_into_next_file();
      if (!decoder_continues_) {
        decoder_->finish();
      }
      open_next_file();
    } else if (bytes.empty()) {
      ended_ = true;
      decoder_->finish();
    }
    return !ended_;
  }

  [[nodiscard]] std::optional<double> progress() const override {
    if (!context_.in_folder) {
      return input_->progress();
    }
    return (static_cast<double>(next_path_ - 1) + input_->progress().value_or(0)) / static_cast<double>(paths_.size());
  }

  [[nodiscard]] RecordingReport report() const override { return context_.report; }

 private:
  void open_next_file() {
    const std::filesystem::path& path = paths_[next_path_++];
    context_.file = context_.in_folder ? path.string() : name_;
    try {
      open(file_input(path));
    } catch (const InputFault& fault) {
      context_.refuse(0, fault.what());
    }
  }

  std::string_view next_bytes() {
    try {
      if (!std::exchange(decoded_, true)) {
        input_ = decoded_input(std::move(input_), [this](const std::string& note) { context_.note(note); });
      }
      return input_->next();
    } catch (const InputFault& fault) {
      ended_ = true;
      input_ = memory_input({});
      context_.refuse(0, fault.what());
    }
  }

  void search_format(std::string_view bytes) {
    const Format* format = search_->add(bytes, context_.options);
    if (format == nullptr) {
      return;
    }
    if (search_->head().empty()) {
      context_.refuse(0, "the file is empty");
    }
    if (decoder_continues_ && format != format_) {
      decoder_->finish();
    }
    if (!decoder_continues_ || format != format_) {
      decoder_ = format->make_decoder(context_);
    }
    format_ = format;
    if (auto& seen = context_.report.formats; std::ranges::find(seen, format->name) == seen.end()) {
      seen.push_back(format->name);
    }
    decoder_->feed(search_->head());
    search_.reset();
  }

  void pass_on(const WaveformEvent& event) {
    const bool ends = std::holds_alternative<StreamEnd>(event);
    started_ = started_ || std::holds_alternative<BreathStart>(event);
    has_breath_ = has_breath_ || (started_ && std::holds_alternative<Samples>(event));
    small_breaths_.push(event);
    if (ends && ended_) {
      report_small_breaths();
    }
    if (const auto* start = std::get_if<StreamStart>(&event);
        start != nullptr && !context_.options.device_name.empty()) {
      sink_(StreamStart{{.model = context_.options.device_name}, start->rate_hz, start->channels});
    } else if (ends && !ended_) {
      sink_(Gap{});
    } else if (ends && !has_breath_ && context_.options.need == Need::flow_and_pressure) {
      refuse_for_lack_of_breaths();
    } else {
      sink_(event);
    }
  }

  void report_small_breaths() {
    const auto volume_ml = small_breaths_.small_volume_ml();
    if (!volume_ml) {
      return;
    }
    const std::string cause = fmt::format(
        "the breaths, of about {:.0f} mL, are below what rules for adults can judge; if the patient is no infant, "
        "check the unit of flow",
        *volume_ml);
    if (!has_breath_ && context_.options.need == Need::flow_and_pressure) {
      context_.file = name_;
      context_.refuse(0, cause);
    }
    context_.report.add_note(cause);
  }

  [[noreturn]] void refuse_for_lack_of_breaths() {
    const RecordingReport& report = context_.report;
    std::string cause = "no breath starts in this recording";
    if (report.damaged_lines > 0) {
      cause += fmt::format("; lines that cannot be read: {}, from line {}", report.damaged_lines,
                           report.first_damaged_lines.front().line);
    }
    context_.file = name_;
    context_.refuse(0, report.notes.empty() ? cause : cause + "; " + report.notes.front());
  }

  std::string name_;
  WaveformSink sink_;
  DecoderContext context_;
  std::vector<std::filesystem::path> paths_;
  std::size_t next_path_ = 0;
  std::unique_ptr<Input> input_;
  std::optional<FormatSearch> search_;
  const Format* format_ = nullptr;
  std::unique_ptr<FormatDecoder> decoder_;
  SmallBreathCheck small_breaths_;
  bool decoded_ = false;  // put off until the first read, which may wait on a pipe
  bool decoder_continues_ = false;
  bool started_ = false;
  bool has_breath_ = false;
  bool ended_ = false;
};

}  // namespace

std::unique_ptr<Recording> open_plain_recording(const std::filesystem::path& path, const RecordingOptions& options,
                                                WaveformSink sink) {
  auto files = std::make_unique<FileSequence>(path == "-" ? "standard input" : path.string(), options, std::move(sink));
  files->open(path);
  return files;
}

std::unique_ptr<Recording> open_recording_in_memory(std::string_view bytes, const RecordingOptions& options,
                                                    WaveformSink sink, std::size_t block_size) {
  auto files = std::make_unique<FileSequence>("memory", options, std::move(sink));
  files->open(memory_input(bytes, block_size));
  return files;
}

}  // namespace ventgate::adapters
