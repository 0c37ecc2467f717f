#include "ventgate/gateway/cluster/waveforms/journal_replica.hpp"

#include <fstream>
#include <ranges>
#include <utility>

#include <fmt/format.h>

#include "ventgate/adapters/live/recorder.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/core/waveform/timeline.hpp"

namespace ventgate::gateway {
namespace {

constexpr std::string_view receipt_start = "# ventgate received ";
constexpr std::string_view ending_line = "# ventgate end";

// The decoder would stop at a newer journal's header, and a false receipt would mislead the next start.
bool could_mislead(std::string_view line) {
  constexpr std::size_t none = std::string_view::npos;
  return line.find('\0') != none ||
         (line.find('#') != none && (line.find("journal") != none || line.find("received") != none));
}

std::optional<Instant> journal_time_on(std::string_view line) {
  const auto stamp = line.ends_with('Z') ? parse_timestamp(line) : std::nullopt;
  return stamp ? std::optional{stamp->time} : std::nullopt;
}

}  // namespace

JournalReplica::JournalReplica(const std::filesystem::path& folder, JournalSettings settings, Background background,
                               std::shared_ptr<SyncGroup> syncs)
    : receipt_(cut_after_last_receipt(folder)),
      journal_(folder, settings, std::move(background), std::move(syncs)),
      newest_(journal_.last_time()),
      overlapping_(receipt_ && receipt_->overlapping) {}

JournalReplica::Verdict JournalReplica::take(const Chunk& chunk, bool expired) {
  const std::optional<Position> have = position_of(chunk.collector);
  const auto forks = [&](const Position& other) {
    return other.epoch == have->epoch && other.epoch_id != have->epoch_id;
  };
  if (have ? forks(chunk.start) || (chunk.after && forks(*chunk.after))
           : receipt_ && chunk.replaces != receipt_->collector.id) {
    return Verdict::foreign;
  }
  if (have && chunk.end() <= *have) {
    return Verdict::repeat;
  }
  if ((receipt_ || !expired) && chunk.after > have) {
    return Verdict::early;
  }
  std::string_view text = chunk.text;
  if (have && have->same_file(chunk.start)) {
    text.remove_prefix(have->offset - chunk.start.offset);
  } else if (receipt_ && !chunk.after) {
    note_gap("collector");
    overlapping_ = newest_.has_value();
  }
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    append_line(line);
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
  receipt_ = {chunk.collector, chunk.end(), ended_, overlapping_};
  journal_.append(std::nullopt, fmt::format("{}{} {}{}\n", receipt_start, chunk.collector.label(),
                                            overlapping_ ? "overlap " : "", to_string(chunk.end())));
  return Verdict::taken;
}

std::optional<Position> JournalReplica::position_of(const CollectorId& collector) const {
  return receipt_ && receipt_->collector.id == collector.id ? std::optional{receipt_->position} : std::nullopt;
}

std::optional<JournalReplica::Receipt> JournalReplica::cut_after_last_receipt(const std::filesystem::path& folder) {
  make_private_folder(folder);
  const std::set<Instant> files = journal_files(folder);
  try {
    for (const Instant name : files | std::views::reverse) {
      const std::filesystem::path file = folder / journal_file_name(name);
      for (const std::uintmax_t reach : {std::uintmax_t{4096}, std::filesystem::file_size(file)}) {
        if (auto receipt = cut_after_last_receipt(file, reach)) {
          return receipt;
        }
      }
      std::filesystem::remove(file);
    }
  } catch (const std::filesystem::filesystem_error& error) {
    throw Error(ErrorKind::storage, fmt::format("{}: {}", error.path1().string(), error.code().message()));
  }
  return std::nullopt;
}

std::optional<JournalReplica::Receipt> JournalReplica::cut_after_last_receipt(const std::filesystem::path& file,
                                                                              std::uintmax_t reach) {
  const std::uintmax_t size = std::filesystem::file_size(file);
  std::string tail(std::min(size, reach), '\0');
  if (!std::ifstream(file, std::ios::binary)
           .seekg(-std::ssize(tail), std::ios::end)
           .read(tail.data(), std::ssize(tail))) {
    throw Error(ErrorKind::storage, file.string() + ": cannot be read");
  }
  const std::string_view whole_lines = std::string_view(tail).substr(0, tail.rfind('\n') + 1);
  const std::size_t start = whole_lines.rfind(receipt_start);
  if (start == std::string_view::npos) {
    return std::nullopt;
  }
  const std::size_t end = whole_lines.find('\n', start);
  const auto words = split(whole_lines.substr(0, end).substr(start + receipt_start.size()), ' ');
  const auto names = split(words.front(), '/');
  const auto position = parse_position(words.back());
  if (names.size() != 2 || !position) {
    throw Error(ErrorKind::storage, file.string() + ": its last note of receipt is damaged; move the file away");
  }
  std::filesystem::resize_file(file, size - tail.size() + end + 1);
  return Receipt{{std::string(names[0]), std::string(names[1])},
                 *position,
                 whole_lines.substr(0, start).ends_with(fmt::format("{}\n", ending_line)),
                 words.size() > 2};
}

void JournalReplica::append_line(std::string_view line) {
  static const std::string header = adapters::journal_header();
  if (line == trim(std::string_view(header).substr(0, header.size() - 1))) {
    return;
  }
  std::optional<Instant> stamp = journal_time_on(line);
  if (stamp) {
    // Time that the journal already has stays as it is, whoever else has recorded it.
    const bool overlaps = overlapping_ ? stamp <= newest_ : *stamp + clock_jitter_limit < newest_;
    if (!std::exchange(overlapping_, overlaps) && overlaps) {
      note_gap("overlap");
    }
    stamp = stamp > newest_ ? stamp : std::nullopt;
    newest_ = stamp ? stamp : newest_;
  }
  ended_ = line == ending_line;
  if (overlapping_ && !ended_ && !line.ends_with(adapters::simulated_note)) {
    return;
  }
  last_breath_ = line.starts_with("BS") ? newest_ : last_breath_;
  journal_.append(stamp, could_mislead(line) ? "? \"\" ?" : line);
  journal_.append(std::nullopt, "\n");
}

void JournalReplica::note_gap(std::string_view cause) {
  journal_.append(std::nullopt, fmt::format("{}{} {}\n", adapters::note_prefix, adapters::gap_note, cause));
}

}  // namespace ventgate::gateway
