#pragma once

#include <filesystem>
#include <functional>
#include <list>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "ventgate/gateway/capture/journal/settings.hpp"
#include "ventgate/gateway/capture/journal/sync_group.hpp"
#include "ventgate/gateway/platform/base/file.hpp"

namespace ventgate::gateway {

// Runs a slow job, such as a sync, off the event loop.
using Background = std::function<void(std::function<void()>)>;

// Every bed's id, whatever its characters, gives a folder of its own.
std::filesystem::path journal_folder(const std::filesystem::path& state_dir, std::string_view bed);
// A hub keeps its copy of a collector's journal here.
std::filesystem::path replica_folder(const std::filesystem::path& state_dir, std::string_view bed);

// As in 2030-01-05-10-14-00.000000Z.txt.
std::string journal_file_name(Instant time);
// These two throw a storage Error if they fail.
std::set<Instant> journal_files(const std::filesystem::path& folder);
void delete_journal_file(const std::filesystem::path& file);

// One bed's capture files, each named by its first time. A file is only ever appended to, and by one run.
class Journal {
 public:
  // Throws a storage Error if the folder cannot be used. Many journals should share their `syncs`.
  Journal(std::filesystem::path folder, JournalSettings settings, Background background,
          std::shared_ptr<SyncGroup> syncs = std::make_shared<SyncGroup>());
  ~Journal();
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;

  void configure(JournalSettings settings) { settings_ = settings; }

  // Keeps the lines in memory until `flush`. A stamp in a new two-hour slot starts a new file, as does the run's first.
  void append(std::optional<Instant> stamp, std::string_view lines);
  // Writes what it can, and has it synced when that is due. If it throws a storage Error, the rest is kept.
  void flush(Now now);
  // Call this on many journals before destroying them, so that they share their last sync. It does not throw.
  void prepare_to_close();
  [[nodiscard]] std::size_t unwritten() const { return unwritten_bytes_; }
  // This count goes up whenever there is more to read.
  [[nodiscard]] std::uint64_t written() const { return written_bytes_; }

  // The end of the files that make the journal too old or too large, if there are any.
  [[nodiscard]] std::optional<Instant> surplus_until(Instant now) const;
  // Deletes the oldest files while the journal is too old or too large, but nothing from `needed_from` on.
  // Returns false if that leaves it too large.
  bool trim(Instant needed_from, Instant now);

  [[nodiscard]] const std::set<Instant>& files() const { return files_; }
  [[nodiscard]] std::filesystem::path path_of(Instant file) const;
  // Use pread, since the file that is being written is shared to save a descriptor. Throws a storage Error.
  [[nodiscard]] std::shared_ptr<const File> open_to_read(Instant file) const;
  // The latest time in the files that were there at the start.
  [[nodiscard]] std::optional<Instant> last_time() const { return last_time_; }

 private:
  struct Unwritten {
    Instant file;
    std::string text;
  };

  void write(Unwritten& unwritten);
  void sync();
  [[nodiscard]] std::uint64_t size_of(Instant file) const;
  [[nodiscard]] std::uint64_t total_size() const;

  std::filesystem::path folder_;
  JournalSettings settings_;
  Background background_;
  std::shared_ptr<SyncGroup> syncs_;
  SyncGroup::Ticket ticket_ = 0;  // the ticket of the last sync that was asked for
  std::set<Instant> files_;
  std::optional<Instant> last_time_;
  std::list<Unwritten> unwritten_;  // the last entry is the current file's, and stays when it is empty
  std::size_t unwritten_bytes_ = 0;
  std::uint64_t written_bytes_ = 0;
  std::shared_ptr<File> open_;
  Instant open_name_;
  bool unsynced_ = false;
  std::weak_ptr<void> syncing_;  // lives as long as the last sync's job
  Duration synced_at_{};
};

}  // namespace ventgate::gateway
