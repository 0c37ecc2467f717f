#include "ventgate/gateway/cluster/collector/spool/spool.hpp"

#include <fstream>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ventgate/adapters/journal/lines.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/capture/journal/journal.hpp"
#include "ventgate/gateway/cluster/exchange/packet.hpp"
#include "ventgate/gateway/platform/base/file.hpp"
#include "ventgate/mapping/base/digest.hpp"

namespace ventgate::gateway {
namespace {

// The file is hidden, so that an epoch's folder can be read as a recording. Collectors in use have it by this name.
constexpr std::string_view epoch_file = ".reel.json";

std::string first_line_of(const std::filesystem::path& file) {
  std::ifstream text(file);
  std::string line;
  std::getline(text, line);
  return line;
}

struct stat status_of(const std::filesystem::path& file) {
  struct stat status {};
  stat(file.c_str(), &status);
  return status;
}

}  // namespace

Spool::Spool(std::filesystem::path folder, std::string boot) : folder_(std::move(folder)), boot_(std::move(boot)) {
  make_private_folder(folder_);
  if (first_line_of(folder_ / "identity").empty()) {
    replace_durably(folder_ / "identity", random_name() + "\n");
  }
  id_ = lower_case(mapping::Digest()
                       .add(first_line_of(folder_ / "identity"))
                       .add(std::filesystem::canonical(folder_).string())
                       .add(first_line_of("/etc/machine-id"))
                       .code(8));
  for (const auto& entry : std::filesystem::directory_iterator(folder_)) {
    const auto number =
        static_cast<std::int64_t>(std::clamp(parse_number(entry.path().filename().string()).value_or(0), 0.0, 1e15));
    const std::filesystem::path file = entry.path() / epoch_file;
    try {
      // A crash can leave the folder without the file, but then it has no waveform either.
      if (number > 0 && entry.path() == folder_of(number) && std::filesystem::exists(file)) {
        epochs_[number] = decode_epoch(first_line_of(file));
      }
    } catch (const Error& error) {
      throw Error(ErrorKind::storage, fmt::format("{}: {}; move its folder away", file.string(), error.what()));
    }
  }
}

std::filesystem::path Spool::open_epoch(ClockEpoch epoch) {
  const std::int64_t number = epochs_.empty() ? 1 : epochs_.rbegin()->first + 1;
  epoch.id = random_name().substr(0, 6);
  epoch.boot = boot_;
  make_private_folder(folder_of(number));
  save(number, std::move(epoch));
  return folder_of(number);
}

void Spool::note_synchronised() {
  ClockEpoch epoch = open();
  epoch.synchronised = true;
  save(epochs_.rbegin()->first, std::move(epoch));
}

void Spool::judge(const ClockReading& reading, const std::optional<ClockReading>& before, Duration limit,
                  const std::optional<Position>& published) {
  for (const auto& [number, known] : epochs_) {
    if (known.clock == ClockEpoch::Clock::wrong) {
      continue;
    }
    ClockEpoch epoch = known;
    if (&known == &open()) {
      judge_open_epoch(epoch, reading, before, limit);
    } else {
      judge_closed_epoch(epoch, open(), reading, limit);
    }
    if (epoch.clock == ClockEpoch::Clock::wrong) {
      epoch.withheld_from = published && published->epoch == number ? *published : Position{number, epoch.id};
      epoch.withholds_breaths = has_breath_from(*epoch.withheld_from);
    }
    save(number, std::move(epoch));
  }
}

bool Spool::may_have(const Position& position) const {
  const auto epoch = epochs_.lower_bound(position.epoch);
  return epoch != epochs_.end() && (epoch->first != position.epoch || epoch->second.id == position.epoch_id);
}

std::optional<Position> Spool::file_at(Instant time) const {
  std::optional<Position> found;
  for (const auto& [number, epoch] : epochs_) {
    for (const Position& file : epoch.clock == ClockEpoch::Clock::good ? files_of(number) : std::vector<Position>{}) {
      if (file.file > time) {
        return found;
      }
      found = file;
    }
  }
  return found;
}

std::optional<Chunk> Spool::read_after(const std::optional<Position>& position, bool with_open) const {
  // If that file has been deleted, the hub must not wait for the rest of it.
  const auto after = position && status_of(path_of(*position)).st_nlink > 0 ? position : std::nullopt;
  for (auto entry = epochs_.lower_bound(position ? position->epoch : 0); entry != epochs_.end(); ++entry) {
    const auto& [number, epoch] = *entry;
    const bool is_open = &epoch == &open();
    if ((epoch.clock != ClockEpoch::Clock::good && epoch.clock != ClockEpoch::Clock::wrong) ||
        (is_open && !with_open)) {
      break;
    }
    const std::vector<Position> files = files_of(number);
    for (const Position& file : files) {
      const Position& start = position && position->same_file(file) ? *position : file;
      if (start < position) {
        continue;
      }
      if (std::string text = read(start, !is_open || &file != &files.back()); !text.empty()) {
        return Chunk{.start = start, .after = after, .text = std::move(text)};
      }
    }
  }
  return std::nullopt;
}

bool Spool::trim(const std::optional<Position>& safe, const JournalSettings& limits, Instant now) {
  std::vector<std::pair<Position, struct stat>> files;
  std::uint64_t total = 0;
  for (const auto& [number, epoch] : epochs_) {
    for (const Position& file : epoch.withholds_breaths ? std::vector<Position>{} : files_of(number)) {
      total += files.emplace_back(file, status_of(path_of(file))).second.st_size;
    }
  }
  for (const auto& [file, status] : files) {
    const bool old = Instant{std::chrono::seconds{status.st_mtime}} < now - limits.keep;
    if (!safe || file.same_file(*safe) || file > *safe || (!old && total <= limits.keep_bytes)) {
      break;
    }
    delete_journal_file(path_of(file));
    total -= status.st_size;
  }
  std::erase_if(epochs_, [&](const auto& entry) {
    const bool spent = safe && entry.first < safe->epoch && files_of(entry.first).empty();
    if (std::error_code ignored; spent) {
      std::filesystem::remove_all(folder_of(entry.first), ignored);
    }
    return spent;
  });
  return total <= limits.keep_bytes || files.size() <= 1;
}

std::string Spool::withheld_notice() const {
  for (const auto& [number, epoch] : epochs_) {
    if (const std::vector<Position> files = epoch.withholds_breaths ? files_of(number) : std::vector<Position>{};
        !files.empty()) {
      return fmt::format(
          "breaths dated from {} are held back from the chart, because the collector's clock {}; they "
          "stay in {} until you move that folder away",
          format_iso(std::max(files.front().file, epoch.withheld_from.value_or(Position{}).file), 0),
          epoch.offset ? fmt::format("was {:+.1f} s out", to_seconds(*epoch.offset)) : "was never checked",
          folder_of(number).string());
    }
  }
  return "";
}

std::filesystem::path Spool::folder_of(std::int64_t number) const { return folder_ / fmt::format("{:06}", number); }

std::filesystem::path Spool::path_of(const Position& position) const {
  return folder_of(position.epoch) / journal_file_name(position.file);
}

std::vector<Position> Spool::files_of(std::int64_t number) const {
  std::vector<Position> files;
  if (std::error_code gone; std::filesystem::exists(folder_of(number), gone)) {
    for (const Instant file : journal_files(folder_of(number))) {
      files.push_back({number, epochs_.at(number).id, file});
    }
  }
  return files;
}

std::string Spool::read(const Position& start, bool finished) const {
  const std::filesystem::path path = path_of(start);
  std::int64_t end = status_of(path).st_size;
  if (const auto& limit = epochs_.at(start.epoch).withheld_from; limit && start.file >= limit->file) {
    end = start.file == limit->file ? std::min(end, limit->offset) : 0;
  }
  if (end <= start.offset) {
    return "";
  }
  std::string text(std::min<std::size_t>(end - start.offset, longest_chunk), '\0');
  const File file(path, O_RDONLY);
  const ssize_t size = pread(file.descriptor(), text.data(), text.size(), start.offset);
  if (size < 0) {
    file.fail("read");
  }
  text.resize(size);
  // A chunk has whole lines, unless a crash has cut a finished file's last line or one line fills the chunk.
  const std::size_t lines = text.rfind('\n') + 1;
  text.resize(lines > 0 || (!finished && text.size() < longest_chunk) ? lines : text.size());
  return text;
}

bool Spool::has_breath_from(const Position& position) const {
  for (const Position& file : files_of(position.epoch)) {
    std::ifstream text(path_of(file), std::ios::binary);
    text.seekg(file.same_file(position) ? position.offset : 0);
    for (std::string line; file.file >= position.file && std::getline(text, line);) {
      if (adapters::classify_line(line).starts_breath) {
        return true;
      }
    }
  }
  return false;
}

void Spool::save(std::int64_t number, ClockEpoch epoch) {
  if (const auto known = epochs_.find(number); known == epochs_.end() || known->second != epoch) {
    replace_durably(folder_of(number) / epoch_file, encode_epoch(epoch));
    epochs_[number] = std::move(epoch);
  }
}

std::string host_boot_id() { return first_line_of("/proc/sys/kernel/random/boot_id"); }

}  // namespace ventgate::gateway
