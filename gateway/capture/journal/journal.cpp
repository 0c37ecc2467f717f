#include "ventgate/gateway/capture/journal/journal.hpp"

#include <algorithm>
#include <utility>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "ventgate/adapters/journal/lines.hpp"
#include "ventgate/adapters/journal/reader.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/platform/base/log.hpp"

namespace ventgate::gateway {
namespace {

namespace fs = std::filesystem;

// A file covers two hours, as in the ventMAP paper.
using FileSlot = std::chrono::duration<std::int64_t, std::ratio<7200>>;

// A sync runs in the background or in a destructor, where no caller could handle its failure.
void log_failure_of(const std::function<void()>& sync) {
  try {
    sync();
  } catch (const Error& error) {
    log(LogLevel::error, "journal", error.what());
  }
}

}  // namespace

fs::path journal_folder(const fs::path& state_dir, std::string_view bed) {
  std::string name;
  for (const char c : bed) {
    const bool plain = is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '-' || c == '_';
    name += plain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<unsigned char>(c));
  }
  return state_dir / "journal" / name;
}

fs::path replica_folder(const fs::path& state_dir, std::string_view bed) {
  return state_dir / "collected" / journal_folder({}, bed).filename();
}

std::string journal_file_name(Instant time) { return adapters::hyphenated({time, true}) + ".txt"; }

std::set<Instant> journal_files(const fs::path& folder) {
  std::set<Instant> files;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const auto stamp = parse_timestamp(entry.path().stem().string());
    if (stamp && entry.path().filename() == journal_file_name(stamp->time)) {
      files.insert(stamp->time);
    }
  }
  if (error) {
    throw Error(ErrorKind::storage, fmt::format("{}: cannot be listed: {}", folder.string(), error.message()));
  }
  return files;
}

void delete_journal_file(const fs::path& file) {
  if (std::error_code error; !fs::remove(file, error) && error) {
    throw Error(ErrorKind::storage, fmt::format("{}: cannot delete: {}", file.string(), error.message()));
  }
}

Journal::Journal(fs::path folder, JournalSettings settings, Background background, std::shared_ptr<SyncGroup> syncs)
    : folder_(std::move(folder)), settings_(settings), background_(std::move(background)), syncs_(std::move(syncs)) {
  make_private_folder(folder_);
  files_ = journal_files(folder_);
  if (!files_.empty()) {
    last_time_ = adapters::last_time_in(path_of(*files_.rbegin()), *files_.rbegin());
  }
}

Journal::~Journal() {
  try {
    flush({});
    if (open_) {
      log_failure_of([this] { syncs_->sync(*open_, unsynced_ ? syncs_->take_ticket() : ticket_); });
    }
  } catch (const Error& error) {
    log(LogLevel::error, "journal", fmt::format("{}; the last {} bytes are lost", error.what(), unwritten_bytes_));
  }
}

void Journal::append(std::optional<Instant> stamp, std::string_view lines) {
  using std::chrono::floor;
  if (lines.empty()) {
    return;
  }
  if (unwritten_.empty() || (stamp && floor<FileSlot>(*stamp) != floor<FileSlot>(unwritten_.back().file))) {
    // With no time to go by, the file takes the next name after the journal's end.
    const Instant name = stamp.value_or(last_time_.value_or(Instant{}) + Duration{1});
    unwritten_bytes_ += unwritten_.emplace_back(Unwritten{name, adapters::journal_header()}).text.size();
  }
  unwritten_.back().text += lines;
  unwritten_bytes_ += lines.size();
}

void Journal::flush(Now now) {
  while (unwritten_bytes_ > 0) {
    if (unwritten_.front().text.empty()) {
      unwritten_.pop_front();
    } else {
      write(unwritten_.front());
    }
  }
  // While the last sync is still under way, another would only queue up behind it.
  // All journals count their intervals from the same zero, so that their syncs come together.
  if (unsynced_ && now.steady / settings_.sync > synced_at_ / settings_.sync && syncing_.expired()) {
    synced_at_ = now.steady;
    sync();
  }
}

void Journal::prepare_to_close() {
  try {
    flush({});
    sync();
  } catch (const Error&) {
    // The destructor tries again, and says what is lost.
  }
}

void Journal::write(Unwritten& unwritten) {
  if (!open_ || open_name_ != unwritten.file) {
    sync();
    open_ = std::make_shared<File>(path_of(unwritten.file), O_RDWR | O_CREAT | O_APPEND);
    open_name_ = unwritten.file;
    files_.insert(unwritten.file);
    // The folder is opened only inside the job, to save descriptors: every bed starts a file at the same hour.
    background_([syncs = syncs_, folder = folder_, ticket = syncs_->take_ticket()] {
      log_failure_of([&] { syncs->sync(File(folder, O_RDONLY | O_DIRECTORY), ticket); });
    });
  }
  const ssize_t written = ::write(open_->descriptor(), unwritten.text.data(), unwritten.text.size());
  if (written <= 0) {
    open_->fail("write");
  }
  unwritten.text.erase(0, written);
  unwritten_bytes_ -= written;
  written_bytes_ += written;
  unsynced_ = true;
}

void Journal::sync() {
  if (std::exchange(unsynced_, false)) {
    auto job = std::make_shared<std::shared_ptr<File>>(open_);
    syncing_ = job;
    ticket_ = syncs_->take_ticket();
    background_([syncs = syncs_, job = std::move(job), ticket = ticket_] {
      log_failure_of([&] { syncs->sync(**job, ticket); });
    });
  }
}

std::uint64_t Journal::size_of(Instant file) const {
  std::error_code gone;
  const std::uintmax_t size = fs::file_size(path_of(file), gone);
  return gone ? 0 : size;
}

std::uint64_t Journal::total_size() const {
  std::uint64_t total = 0;
  for (const Instant file : files_) {
    total += size_of(file);
  }
  return total;
}

std::optional<Instant> Journal::surplus_until(Instant now) const {
  if (files_.size() <= 1) {
    return std::nullopt;
  }
  std::optional<Instant> until;
  std::uint64_t total = total_size();
  for (auto file = files_.begin(), next = std::next(file); next != files_.end(); file = next++) {
    if (*next > now - settings_.keep && total <= settings_.keep_bytes) {
      break;
    }
    total -= size_of(*file);
    until = *next;
  }
  return until;
}

bool Journal::trim(Instant needed_from, Instant now) {
  const Instant until = std::min(needed_from, surplus_until(now).value_or(Instant::min()));
  while (files_.size() > 1 && *std::next(files_.begin()) <= until) {
    delete_journal_file(path_of(*files_.begin()));
    files_.erase(files_.begin());
  }
  return files_.size() == 1 || total_size() <= settings_.keep_bytes;
}

std::shared_ptr<const File> Journal::open_to_read(Instant file) const {
  return open_ && open_name_ == file ? open_ : std::make_shared<File>(path_of(file), O_RDONLY);
}

fs::path Journal::path_of(Instant file) const { return folder_ / journal_file_name(file); }

}  // namespace ventgate::gateway
