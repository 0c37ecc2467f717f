#include "ventgate/adapters/journal/writer.hpp"

#include <gmock/gmock.h>

#include "ventgate/adapters/pb840/decoder.hpp"
#include "ventgate/core/base/error.hpp"

namespace ventgate::adapters {
namespace {

std::vector<std::string> records_of(std::string_view capture, bool test_data = false) {
  std::deque<BreathRecord> records;
  Pb840Decoder decoder(journal_writer(records, test_data));
  decoder.feed(capture);
  decoder.finish();
  std::vector<std::string> texts;
  texts.reserve(records.size());
  for (const BreathRecord& record : records) {
    texts.push_back(record.text);
  }
  return texts;
}

TEST(JournalWriters, GiveEachBreathItsTimeAndKeepItsDamage) {
  EXPECT_THAT(records_of("2030-01-05T10:00:00Z\nBS, S:1,\n1.125, 5.00\nBE\nBS, S:2,\nnoise\nBE\n"),
              testing::ElementsAre("2030-01-05T10:00:00.000000Z\nBS, S:1,\n1.125000000, 5.00\nBE\n",
                                   "2030-01-05T10:00:00.020000Z\nBS, S:2,\n? \"\" ?\nBE\n# ventgate end\n"));
}

TEST(JournalWriters, WriteAJumpOfTheClockOrOfTheCounterAsAGap) {
  const std::string first = "2030-01-05T10:00:00Z\nBS, S:1,\nBE\n";
  EXPECT_THAT(records_of(first + "2030-01-05T10:00:09Z\nBS, S:2,\n").at(0), testing::EndsWith("gap recorded\n"));
  EXPECT_THAT(records_of(first + "BS, S:3,\n").at(0), testing::EndsWith("gap recorded\n"));
  EXPECT_THAT(records_of(first + "2030-01-05T10:00:01Z\nBS, S:2,\n").at(0), testing::EndsWith("BE\n"));
}

TEST(JournalWriters, LeaveOutWhatComesBeforeTheFirstTimeAndMarkTestData) {
  EXPECT_THAT(records_of("BS, S:1,\n1.00, 5.00\nBE\n2030-01-05T10:00:00Z\nBS, S:2,\n", true),
              testing::ElementsAre("2030-01-05T10:00:00.000000Z\n# ventgate simulated\nBS, S:2,\n# ventgate end\n"));
}

TEST(JournalWriters, RefuseAnotherVentilator) {
  std::deque<BreathRecord> records;
  EXPECT_THROW(journal_writer(records, false)(StreamStart{.device = {"Maquet", "Servo-u"}, .rate_hz = 100}), Error);
}

}  // namespace
}  // namespace ventgate::adapters
