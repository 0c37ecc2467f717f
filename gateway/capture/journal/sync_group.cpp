#include "ventgate/gateway/capture/journal/sync_group.hpp"

#include <sys/stat.h>
#include <unistd.h>

namespace ventgate::gateway {

SyncGroup::Way SyncGroup::sync(const File& file, Ticket ticket) {
  if (struct stat status{}; fstat(file.descriptor(), &status) == 0) {
    const std::scoped_lock lock(mutex_);
    Ticket& synced = synced_[status.st_dev];
    if (ticket <= synced) {
      return Way::already;
    }
    // If the shared sync fails, each file is synced singly and reports its own error.
    if (const Ticket last = last_ticket_; last - ticket + 1 >= fewest_to_share && syncfs(file.descriptor()) == 0) {
      synced = last;
      return Way::with_file_system;
    }
  }
  if (fdatasync(file.descriptor()) != 0) {
    file.fail("sync");
  }
  return Way::singly;
}

}  // namespace ventgate::gateway
