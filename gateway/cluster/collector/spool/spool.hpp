#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ventgate/gateway/capture/journal/settings.hpp"
#include "ventgate/gateway/cluster/collector/spool/clock_epoch.hpp"

namespace ventgate::gateway {

// One bed's epochs on a collector's disk, each a journal in a numbered folder. The last is the open one.
// Whatever changes the disk throws a storage Error if it cannot.
class Spool {
 public:
  Spool(std::filesystem::path folder, std::string boot);

  // The id covers the folder and the machine, so a copy of the spool elsewhere has another.
  [[nodiscard]] const std::string& id() const { return id_; }

  // Starts a new epoch, fills in its `id` and `boot`, and returns its folder.
  std::filesystem::path open_epoch(ClockEpoch epoch);
  [[nodiscard]] bool empty() const { return epochs_.empty(); }
  [[nodiscard]] const ClockEpoch& open() const { return epochs_.rbegin()->second; }
  [[nodiscard]] std::filesystem::path open_folder() const { return folder_of(epochs_.rbegin()->first); }
  void note_synchronised();

  // Judges every epoch's clock by a new reading. An epoch that proves wrong is withheld from `published` on.
  void judge(const ClockReading& reading, const std::optional<ClockReading>& before, Duration limit,
             const std::optional<Position>& published);

  // False if a hub's position can only be from a copy of this journal.
  [[nodiscard]] bool may_have(const Position& position) const;
  // The start of the file that has `time`. Nothing if the journal is younger.
  [[nodiscard]] std::optional<Position> file_at(Instant time) const;
  // The next text that may be published. The open epoch counts only `with_open`.
  [[nodiscard]] std::optional<Chunk> read_after(const std::optional<Position>& position, bool with_open) const;

  // Deletes the oldest files while the journal is too old or too large, but only those that end before `safe`.
  // Returns false if that leaves it too large.
  bool trim(const std::optional<Position>& safe, const JournalSettings& limits, Instant now);
  // Describes the first epoch that withholds breaths, until a person removes it. Empty if there is none.
  [[nodiscard]] std::string withheld_notice() const;

 private:
  [[nodiscard]] std::filesystem::path folder_of(std::int64_t number) const;
  [[nodiscard]] std::filesystem::path path_of(const Position& position) const;
  // The position of each file's start.
  [[nodiscard]] std::vector<Position> files_of(std::int64_t number) const;
  [[nodiscard]] std::string read(const Position& start, bool finished) const;
  [[nodiscard]] bool has_breath_from(const Position& position) const;
  void save(std::int64_t number, ClockEpoch epoch);

  std::filesystem::path folder_;
  std::string boot_;
  std::string id_;
  std::map<std::int64_t, ClockEpoch> epochs_;
};

// Empty if the kernel does not say.
std::string host_boot_id();

}  // namespace ventgate::gateway
