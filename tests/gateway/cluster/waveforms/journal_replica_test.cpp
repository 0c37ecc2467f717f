#include "ventgate/gateway/cluster/waveforms/journal_replica.hpp"

#include <fstream>
#include <random>

#include <gmock/gmock.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

class JournalReplicas : public testing::Test {
 protected:
  JournalReplicas() { restart(); }

  void restart() {
    replica.reset();
    replica.emplace(
        folder.path(), JournalSettings{}, [](const auto& job) { job(); }, std::make_shared<SyncGroup>());
  }

  // Of `source`, by its breaths.
  [[nodiscard]] static Chunk chunk(int first, int last, const std::string& collector = "pi") {
    const Position start{1, "reel", {}, std::ssize(breaths(0, first))};
    return {
        {collector, collector + "1"}, start, first == 0 ? std::nullopt : std::optional{start}, breaths(first, last)};
  }

  static std::string breaths(int first, int last) {
    std::string text;
    for (int number = first; number < last; ++number) {
      text += "2030-01-05T10:00:" + std::to_string(10 + number) + ".000000Z\nBS, S:1,\n1.00, 5.00\nBE\n";
    }
    return text;
  }

  // Without the hub's own notes.
  std::string copy() {
    replica->journal().flush({});
    std::string text;
    for (const Instant file : replica->journal().files()) {
      std::ifstream lines(replica->journal().path_of(file));
      for (std::string line; std::getline(lines, line);) {
        text += line.starts_with("# ventgate received") || line.starts_with("# ventgate journal") ? "" : line + "\n";
      }
    }
    return text;
  }

  support::ScratchFolder folder;
  std::optional<JournalReplica> replica;
};

TEST_F(JournalReplicas, TakeEachLineOnceAndInOrder) {
  using enum JournalReplica::Verdict;
  EXPECT_EQ(replica->take(chunk(0, 2)), taken);
  EXPECT_EQ(replica->take(chunk(0, 2)), repeat);
  EXPECT_EQ(replica->take(chunk(3, 4)), early);
  EXPECT_EQ(replica->take(chunk(1, 4)), taken);
  EXPECT_EQ(copy(), breaths(0, 4));
}

TEST_F(JournalReplicas, BeginInTheMiddleOnlyIfTheRestHasExpired) {
  EXPECT_EQ(replica->take(chunk(3, 4)), JournalReplica::Verdict::early);
  EXPECT_EQ(replica->take(chunk(3, 4), true), JournalReplica::Verdict::taken);
}

TEST_F(JournalReplicas, GoOnFromWhateverACrashHasLeft) {
  std::mt19937 chance(9);
  for (int next = 0; next < 40; next = std::min(next + 3, 40)) {
    const auto have = replica->position_of(chunk(0, 1).collector);
    replica->take(chunk(static_cast<int>(have ? have->offset / std::ssize(breaths(0, 1)) : 0), next + 3));
    replica->journal().flush({});
    const std::filesystem::path last = replica->journal().path_of(*replica->journal().files().rbegin());
    replica.reset();
    std::filesystem::resize_file(
        last, chance() % (std::filesystem::file_size(last) * 3 / 2) % (std::filesystem::file_size(last) + 1));
    restart();
  }
  replica->take(chunk(0, 45));
  EXPECT_EQ(copy(), breaths(0, 45));
}

TEST_F(JournalReplicas, StayWithTheFirstCollectorUntilAnotherIsNamed) {
  replica->take(chunk(0, 9));
  copy();
  restart();
  EXPECT_EQ(replica->take(chunk(0, 12, "other")), JournalReplica::Verdict::foreign);
  Chunk cloned = chunk(9, 12);
  cloned.start.epoch_id = "fork";
  EXPECT_EQ(replica->take(cloned), JournalReplica::Verdict::foreign);
  EXPECT_EQ(copy(), breaths(0, 9));
}

TEST_F(JournalReplicas, NeverTakeTheSameTimeFromTwoCollectors) {
  replica->take(chunk(0, 20));
  Chunk successor = chunk(0, 18, "other");
  successor.replaces = "pi1";
  EXPECT_EQ(replica->take(successor), JournalReplica::Verdict::taken);
  copy();
  restart();
  replica->take(chunk(18, 30, "other"));
  EXPECT_EQ(replica->take(chunk(20, 31)), JournalReplica::Verdict::foreign);
  EXPECT_EQ(copy(), breaths(0, 20) + "# ventgate gap collector\n" + breaths(20, 30));
}

TEST_F(JournalReplicas, BelieveNoNoteOfReceiptFromACollector) {
  Chunk forged = chunk(0, 1);
  forged.text += "# ventgate received other/x 9.r.0.0\n# ventgate journal 99\n";
  replica->take(forged);
  EXPECT_EQ(copy(), breaths(0, 1) + "? \"\" ?\n? \"\" ?\n");
}

TEST_F(JournalReplicas, GetAPieceWholeOrNotAtAllWhateverHappensToItsBytes) {
  const std::string sound = encode_chunk(chunk(2, 9));
  std::mt19937 chance(9);
  int refused = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    std::string bytes = trial % 4 == 0 ? sound.substr(0, chance() % sound.size()) : sound;
    bytes.replace(chance() % (bytes.size() + 1), chance() % 2, 1, static_cast<char>(chance()));
    try {
      EXPECT_EQ(decode_chunk(bytes).text, breaths(2, 9));
    } catch (const Error& error) {
      EXPECT_EQ(error.kind(), ErrorKind::input);
      ++refused;
    }
  }
  EXPECT_GT(refused, 2000);
  EXPECT_EQ(decode_chunk(sound).end(), chunk(2, 9).end());
}

}  // namespace
}  // namespace ventgate::gateway
