#include "ventgate/gateway/cluster/waveforms/journal_replica.hpp"

#include <ranges>
#include <utility>

#include <fmt/format.h>

#include "ventgate/adapters/journal/lines.hpp"
#include "ventgate/adapters/journal/reader.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/core/waveform/timeline.hpp"

namespace ventgate::gateway {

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
    journal_.append(std::nullopt, adapters::gap_line("collector"));
    overlapping_ = newest_.has_value();
  }
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    append_line(line);
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
  receipt_ = {chunk.collector, chunk.end(), ended_, overlapping_};
  journal_.append(std::nullopt, adapters::receipt_line(chunk.collector.label(), to_string(chunk.end()), overlapping_));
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
      if (const auto note = adapters::last_receipt_in(file)) {
        const auto names = split(note->collector, '/');
        const auto position = parse_position(note->position);
        if (names.size() != 2 || !position) {
          throw Error(ErrorKind::storage, file.string() + ": its last note of receipt is damaged; move the file away");
        }
        std::filesystem::resize_file(file, note->end);
        return Receipt{{std::string(names[0]), std::string(names[1])}, *position, note->follows_end, note->overlapping};
      }
      std::filesystem::remove(file);
    }
  } catch (const std::filesystem::filesystem_error& error) {
    throw Error(ErrorKind::storage, fmt::format("{}: {}", error.path1().string(), error.code().message()));
  }
  return std::nullopt;
}

void JournalReplica::append_line(std::string_view line) {
  const adapters::LineClass kind = adapters::classify_line(line);
  if (kind.is_header) {
    return;
  }
  std::optional<Instant> stamp = kind.time;
  if (stamp) {
    // The replica never takes a stretch of time twice, whichever collector sends it.
    const bool overlaps = overlapping_ ? stamp <= newest_ : *stamp + clock_jitter_limit < newest_;
    if (!std::exchange(overlapping_, overlaps) && overlaps) {
      journal_.append(std::nullopt, adapters::gap_line("overlap"));
    }
    stamp = stamp > newest_ ? stamp : std::nullopt;
    newest_ = stamp ? stamp : newest_;
  }
  ended_ = kind.ends_recording;
  if (overlapping_ && !ended_ && !kind.marks_simulated) {
    return;
  }
  last_breath_ = kind.starts_breath ? newest_ : last_breath_;
  journal_.append(stamp, kind.could_mislead ? adapters::damage_line("") : std::string(line) + '\n');
}

}  // namespace ventgate::gateway
