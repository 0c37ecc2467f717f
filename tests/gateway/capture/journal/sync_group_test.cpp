#include "ventgate/gateway/capture/journal/sync_group.hpp"

#include <fcntl.h>
#include <gmock/gmock.h>

#include "ventgate/support/errors.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

TEST(SyncGroups, ShareASyncOnlyWithThoseWhoAskedBeforeItBegan) {
  using enum SyncGroup::Way;
  const support::ScratchFolder folder;
  const File file(folder.path() / "journal", O_WRONLY | O_CREAT);
  SyncGroup group;
  EXPECT_EQ(group.sync(file, group.take_ticket()), singly);

  std::vector<SyncGroup::Ticket> tickets(SyncGroup::fewest_to_share);
  std::ranges::generate(tickets, [&] { return group.take_ticket(); });
  EXPECT_EQ(group.sync(file, tickets.front()), with_file_system);
  const SyncGroup::Ticket late = group.take_ticket();
  EXPECT_EQ(group.sync(file, tickets.back()), already);
  EXPECT_EQ(group.sync(file, late), singly);

  // On another file system, and nothing that can be synced.
  EXPECT_THAT(support::error_of([&] { group.sync(File("/dev/null", O_WRONLY), tickets.back()); }),
              testing::HasSubstr("/dev/null: cannot sync"));
}

}  // namespace
}  // namespace ventgate::gateway
