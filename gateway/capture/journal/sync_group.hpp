#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <mutex>

#include <sys/types.h>

#include "ventgate/gateway/platform/base/file.hpp"

namespace ventgate::gateway {

// Lets many files share one sync of their file system. One by one, a thousand would each wait for the disk, and take
// longer than the interval that `journal.sync` promises. Any thread may use it.
class SyncGroup {
 public:
  using Ticket = std::uint64_t;

  // Fewer files are synced singly, which leaves other programs' files alone.
  static constexpr Ticket fewest_to_share = 32;

  // Take a ticket after writing, as soon as a sync is wanted. The tickets tell how many files are waiting.
  Ticket take_ticket() { return ++last_ticket_; }

  enum class Way { singly, with_file_system, already };
  // Returns when all that the file had before its ticket is on disk. Throws a storage Error.
  Way sync(const File& file, Ticket ticket);

 private:
  std::atomic<Ticket> last_ticket_ = 0;
  std::mutex mutex_;
  std::map<dev_t, Ticket> synced_;  // up to which ticket, for each file system
};

}  // namespace ventgate::gateway
