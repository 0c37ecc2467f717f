#include "ventgate/gateway/capture/journal/journal.hpp"

#include <gmock/gmock.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;

class Journals : public testing::Test {
 protected:
  static Instant hour(int count) { return Instant{std::chrono::days{22'000} + count * 1h}; }

  void write_hours(int first, int last) {
    for (int count = first; count <= last; ++count) {
      journal.append(hour(count), format_iso(hour(count), 6) + "\n" + std::string(999, '\n'));
    }
    journal.flush({});
  }

  support::ScratchFolder folder;
  int background_jobs = 0;
  Journal journal{folder.path(), {.sync = 5s, .keep = 24h}, [this](const std::function<void()>& job) {
                    ++background_jobs;
                    job();
                  }};
};

TEST_F(Journals, StartAFileEveryTwoHoursAndKnowTheirEndAfterARestart) {
  write_hours(1, 5);
  EXPECT_THAT(journal.files(), ElementsAre(hour(1), hour(2), hour(4)));
  const Journal again(folder.path(), {}, [](const std::function<void()>&) {});
  EXPECT_EQ(again.files(), journal.files());
  EXPECT_EQ(again.last_time(), hour(5));
}

TEST_F(Journals, AreSyncedAtTheStatedInterval) {
  write_hours(0, 0);
  background_jobs = 0;
  for (Duration time = 1s; time <= 20s; time += 1s) {
    journal.append(std::nullopt, "1.00, 5.00\n");
    journal.flush({.steady = time});
  }
  EXPECT_EQ(background_jobs, 4);
}

TEST_F(Journals, DropOldFilesButNeverWhatIsNotCharted) {
  write_hours(0, 7);
  EXPECT_TRUE(journal.trim(hour(3), hour(1000)));
  EXPECT_THAT(journal.files(), ElementsAre(hour(2), hour(4), hour(6)));
  EXPECT_FALSE(std::filesystem::exists(journal.path_of(hour(0))));
  EXPECT_TRUE(journal.trim(hour(1000), hour(29)));
  EXPECT_THAT(journal.files(), ElementsAre(hour(4), hour(6)));
}

TEST_F(Journals, KnowWhatTheirLimitsWouldDrop) {
  write_hours(0, 7);
  EXPECT_EQ(journal.surplus_until(hour(25)), std::nullopt);
  EXPECT_EQ(journal.surplus_until(hour(29)), hour(4));
  EXPECT_EQ(journal.surplus_until(hour(1000)), hour(6));
  journal.configure({.keep_bytes = 7000});
  EXPECT_EQ(journal.surplus_until(hour(8)), hour(2));
}

TEST_F(Journals, AskForNoSyncWhileOneWaitsEvenIfTheyAreRead) {
  std::vector<std::function<void()>> jobs;
  Journal slow(folder.path(), {.sync = 1s}, [&](std::function<void()> job) { jobs.push_back(std::move(job)); });
  const auto jobs_after_writing_at = [&](Duration time) {
    slow.append(hour(0), "1.00, 5.00\n");
    slow.flush({.steady = time});
    return jobs.size();
  };
  jobs_after_writing_at(0s);
  const auto reading = slow.open_to_read(hour(0));
  jobs.clear();
  EXPECT_EQ(jobs_after_writing_at(1s), 1);
  EXPECT_EQ(jobs_after_writing_at(2s), 1);
  jobs.clear();
  EXPECT_EQ(jobs_after_writing_at(3s), 1);
}

TEST_F(Journals, KeepToTheirSizeOrSayThatTheyCannot) {
  write_hours(0, 7);
  journal.configure({.keep_bytes = 5000});
  EXPECT_FALSE(journal.trim(hour(0), hour(8)));
  EXPECT_EQ(journal.files().size(), 4);
  EXPECT_TRUE(journal.trim(hour(8), hour(8)));
  EXPECT_THAT(journal.files(), ElementsAre(hour(4), hour(6)));
}

TEST_F(Journals, KeepWhatCannotBeWrittenUntilItCan) {
  std::filesystem::create_directory(journal.path_of(hour(0)));
  journal.append(hour(0), "kept\n");
  EXPECT_THROW(journal.flush({}), Error);
  std::filesystem::remove(journal.path_of(hour(0)));
  journal.flush({});
  EXPECT_THAT(support::read_file(journal.path_of(hour(0))), testing::EndsWith("\nkept\n"));
}

TEST(JournalFolders, StayInsideTheStateFolderWhateverTheBedIsCalled) {
  EXPECT_EQ(journal_folder("state", "../a b"), "state/journal/%2E%2E%2Fa%20b");
}

}  // namespace
}  // namespace ventgate::gateway
