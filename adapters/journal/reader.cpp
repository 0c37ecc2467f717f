#include "ventgate/adapters/journal/reader.hpp"

#include <algorithm>
#include <fstream>

#include "ventgate/adapters/journal/lines.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"

namespace ventgate::adapters {

std::optional<std::string> read_tail(const std::filesystem::path& file, std::uintmax_t size) {
  std::ifstream stream(file, std::ios::binary | std::ios::ate);
  std::string tail(stream ? std::min<std::uintmax_t>(stream.tellg(), size) : 0, '\0');
  stream.seekg(-std::ssize(tail), std::ios::cur).read(tail.data(), std::ssize(tail));
  return stream ? std::optional{std::move(tail)} : std::nullopt;
}

Instant last_time_in(const std::filesystem::path& file, Instant first) {
  // Times are minutes apart at most, so the last lies well within this distance of the end.
  const std::string tail = read_tail(file, 512 << 10).value_or("");
  Instant last = first;
  for (const std::string_view line : split(tail, '\n')) {
    const auto stamp = parse_timestamp(line);
    last = stamp && stamp->zoned ? std::max(last, stamp->time) : last;
  }
  return last;
}

void decode_tail(const std::filesystem::path& file, WaveformSink sink) {
  const std::string tail = read_tail(file, 64 << 10).value_or("");
  // The first line and the last may be cut, so decoding runs from the first time to the last line feed.
  const auto lines = split(tail, '\n');
  const auto first = std::ranges::find_if(lines, [](auto line) { return parse_timestamp(line).has_value(); });
  if (first < lines.end() - 1) {
    Pb840Decoder(std::move(sink)).feed({first->data(), lines.back().data()});
  }
}

std::optional<ReceiptNote> last_receipt_in(const std::filesystem::path& file) {
  const std::string mark = std::string(note_prefix).append(receipt_note) + ' ';
  const std::uintmax_t size = std::filesystem::file_size(file);
  // A receipt is nearly always the last line, so the whole file is seldom read.
  for (const std::uintmax_t reach : {std::uintmax_t{4096}, size}) {
    const auto tail = read_tail(file, reach);
    if (!tail) {
      throw Error(ErrorKind::storage, file.string() + ": cannot be read");
    }
    const std::string_view lines = std::string_view(*tail).substr(0, tail->rfind('\n') + 1);
    if (const std::size_t start = lines.rfind(mark); start != std::string_view::npos) {
      const std::size_t end = lines.find('\n', start);
      const auto words = split(lines.substr(0, end).substr(start + mark.size()), ' ');
      return ReceiptNote{std::string(words.front()), std::string(words.back()), words.size() > 2,
                         lines.substr(0, start).ends_with(note_line(end_note)), size - tail->size() + end + 1};
    }
  }
  return std::nullopt;
}

}  // namespace ventgate::adapters
