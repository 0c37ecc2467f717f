#include "ventgate/gateway/cluster/waveforms/journal_replica.hpp"

#include <fstream>
#include <random>

#include <gmock/gmock.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

class Mirrors : public testing::Test {
 protected:
  Mirrors() { restart(); }

  void restart() {
    mirror.reset();
    mirror.emplace(
        folder.path(), JournalSettings{}, [](const auto& job) { job(); }, std::make_shared<SyncGroup>());
  }

  // Of `source`, by its breaths.
  [[nodiscard]] static Piece piece(int first, int last, const std::string& collector = "pi") {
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
    mirror->journal().flush({});
    std::string text;
    for (const Instant file : mirror->journal().files()) {
      std::ifstream lines(mirror->journal().path_of(file));
      for (std::string line; std::getline(lines, line);) {
        text += line.starts_with("# ventgate received") || line.starts_with("# ventgate journal") ? "" : line + "\n";
      }
    }
    return text;
  }

  support::ScratchFolder folder;
  std::optional<Mirror> mirror;
};

TEST_F(Mirrors, TakeEachLineOnceAndInOrder) {
  using enum Mirror::Verdict;
  EXPECT_EQ(mirror->take(piece(0, 2)), taken);
  EXPECT_EQ(mirror->take(piece(0, 2)), repeat);
  EXPECT_EQ(mirror->take(piece(3, 4)), early);
  EXPECT_EQ(mirror->take(piece(1, 4)), taken);
  EXPECT_EQ(copy(), breaths(0, 4));
}

TEST_F(Mirrors, BeginInTheMiddleOnlyIfTheRestHasExpired) {
  EXPECT_EQ(mirror->take(piece(3, 4)), Mirror::Verdict::early);
  EXPECT_EQ(mirror->take(piece(3, 4), true), Mirror::Verdict::taken);
}

TEST_F(Mirrors, GoOnFromWhateverACrashHasLeft) {
  std::mt19937 chance(9);
  for (int next = 0; next < 40; next = std::min(next + 3, 40)) {
    const auto have = mirror->position_of(piece(0, 1).collector);
    mirror->take(piece(static_cast<int>(have ? have->offset / std::ssize(breaths(0, 1)) : 0), next + 3));
    mirror->journal().flush({});
    const std::filesystem::path last = mirror->journal().path_of(*mirror->journal().files().rbegin());
    mirror.reset();
    std::filesystem::resize_file(
        last, chance() % (std::filesystem::file_size(last) * 3 / 2) % (std::filesystem::file_size(last) + 1));
    restart();
  }
  mirror->take(piece(0, 45));
  EXPECT_EQ(copy(), breaths(0, 45));
}

TEST_F(Mirrors, StayWithTheFirstCollectorUntilAnotherIsNamed) {
  mirror->take(piece(0, 9));
  copy();
  restart();
  EXPECT_EQ(mirror->take(piece(0, 12, "other")), Mirror::Verdict::foreign);
  Piece cloned = piece(9, 12);
  cloned.start.reel_id = "fork";
  EXPECT_EQ(mirror->take(cloned), Mirror::Verdict::foreign);
  EXPECT_EQ(copy(), breaths(0, 9));
}

TEST_F(Mirrors, NeverTakeTheSameTimeFromTwoCollectors) {
  mirror->take(piece(0, 20));
  Piece successor = piece(0, 18, "other");
  successor.replaces = "pi1";
  EXPECT_EQ(mirror->take(successor), Mirror::Verdict::taken);
  copy();
  restart();
  mirror->take(piece(18, 30, "other"));
  EXPECT_EQ(mirror->take(piece(20, 31)), Mirror::Verdict::foreign);
  EXPECT_EQ(copy(), breaths(0, 20) + "# ventgate gap collector\n" + breaths(20, 30));
}

TEST_F(Mirrors, BelieveNoNoteOfReceiptFromACollector) {
  Piece forged = piece(0, 1);
  forged.text += "# ventgate received other/x 9.r.0.0\n# ventgate journal 99\n";
  mirror->take(forged);
  EXPECT_EQ(copy(), breaths(0, 1) + "? \"\" ?\n? \"\" ?\n");
}

TEST_F(Mirrors, GetAPieceWholeOrNotAtAllWhateverHappensToItsBytes) {
  const std::string sound = encode_piece(piece(2, 9));
  std::mt19937 chance(9);
  int refused = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    std::string bytes = trial % 4 == 0 ? sound.substr(0, chance() % sound.size()) : sound;
    bytes.replace(chance() % (bytes.size() + 1), chance() % 2, 1, static_cast<char>(chance()));
    try {
      EXPECT_EQ(decode_piece(bytes).text, breaths(2, 9));
    } catch (const Error& error) {
      EXPECT_EQ(error.kind(), ErrorKind::input);
      ++refused;
    }
  }
  EXPECT_GT(refused, 2000);
  EXPECT_EQ(decode_piece(sound).end(), piece(2, 9).end());
}

}  // namespace
}  // namespace ventgate::gateway
