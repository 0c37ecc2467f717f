#pragma once

#include <filesystem>
#include <optional>

#include "ventgate/gateway/capture/journal/journal.hpp"
#include "ventgate/gateway/cluster/exchange/bedside.hpp"

namespace ventgate::gateway {

// A hub's copy of one bed's journal. A note after each chunk says where it ended, so the files alone say how far the
// copy goes, whatever a crash has left of them.
class JournalReplica {
 public:
  enum class Verdict {
    taken,
    repeat,
    early,    // something before it is missing, and the collector will send both again
    foreign,  // it comes from a collector that is not the bed's
  };

  // Throws a storage Error if the folder cannot be used.
  JournalReplica(const std::filesystem::path& folder, JournalSettings settings, Background background,
                 std::shared_ptr<SyncGroup> syncs);

  // The bed stays with the first collector until a chunk replaces that, so every hub decides alike whenever it reads.
  // An empty copy begins in the middle of a journal only if what came before has `expired` from the stream.
  Verdict take(const Chunk& chunk, bool expired = false);

  [[nodiscard]] Journal& journal() { return journal_; }
  [[nodiscard]] const CollectorId* collector() const { return receipt_ ? &receipt_->collector : nullptr; }
  [[nodiscard]] std::optional<Position> position_of(const CollectorId& collector) const;
  [[nodiscard]] std::optional<Instant> newest() const { return newest_; }
  [[nodiscard]] std::optional<Instant> last_breath() const { return last_breath_; }
  // True while incoming lines are dropped because their time is no later than `newest`.
  [[nodiscard]] bool is_overlapping() const { return overlapping_; }
  // True if the copy has reached the end of a replayed recording.
  [[nodiscard]] bool has_ended() const { return receipt_ && receipt_->ended; }

 private:
  struct Receipt {
    CollectorId collector;
    Position position;
    bool ended = false;
    bool overlapping = false;
  };

  // Deletes whatever a crash has left after the last receipt, since that text will be sent again.
  static std::optional<Receipt> cut_after_last_receipt(const std::filesystem::path& folder);
  void append_line(std::string_view line);

  std::optional<Receipt> receipt_;
  Journal journal_;
  std::optional<Instant> newest_;
  std::optional<Instant> last_breath_;
  bool overlapping_ = false;
  bool ended_ = false;
};

}  // namespace ventgate::gateway
