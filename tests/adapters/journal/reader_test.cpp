#include "ventgate/adapters/journal/reader.hpp"

#include <gmock/gmock.h>

#include "ventgate/support/files.hpp"

namespace ventgate::adapters {
namespace {

class JournalFiles : public testing::Test {
 protected:
  std::filesystem::path file_with(const std::string& text) { return folder.write("journal.txt", text); }

  std::vector<double> flows_in_tail(const std::string& text) {
    std::vector<double> flows;
    decode_tail(file_with(text), [&](const WaveformEvent& event) {
      if (const auto* samples = std::get_if<Samples>(&event)) {
        flows.insert(flows.end(), samples->flow_l_min.begin(), samples->flow_l_min.end());
      }
    });
    return flows;
  }

  support::ScratchFolder folder;
};

TEST_F(JournalFiles, GiveTheirTailOrNothing) {
  EXPECT_EQ(read_tail(file_with("abcdef"), 2), "ef");
  EXPECT_EQ(read_tail(file_with("abcdef"), 99), "abcdef");
  EXPECT_EQ(read_tail(file_with(""), 99), "");
  EXPECT_EQ(read_tail(folder.path() / "missing", 99), std::nullopt);
}

TEST_F(JournalFiles, EndAtTheirLatestTimeThatIsWhole) {
  const auto file = file_with("1970-01-01T00:00:09.000000Z\n1970-01-01T00:00:05.000000Z\nBE\n1970-01-01T00:00:20.00");
  EXPECT_EQ(last_time_in(file, Instant{}), Instant{std::chrono::seconds{9}});
  EXPECT_EQ(last_time_in(file, Instant{std::chrono::seconds{10}}), Instant{std::chrono::seconds{10}});
}

TEST_F(JournalFiles, AreDecodedFromTheFirstTimeInTheirTailToTheLastWholeLine) {
  EXPECT_THAT(flows_in_tail("1.00, 5.00\n2030-01-05T10:00:00.000000Z\nBS, S:1,\n2.00, 5.00\n3.00, 5.0"),
              testing::ElementsAre(2));
  EXPECT_THAT(flows_in_tail("1.00, 5.00\n2030-01-05T10:00:00.000000Z"), testing::IsEmpty());
  EXPECT_THAT(flows_in_tail(""), testing::IsEmpty());
}

TEST_F(JournalFiles, GiveTheirLastWholeReceiptHoweverFarBackItIs) {
  const std::string kept = "# ventgate received a/1 first\n# ventgate end\n# ventgate received b/2 overlap second\n";
  for (const std::size_t after : {0, 4070, 100'000}) {
    const auto note = last_receipt_in(file_with(kept + std::string(after, '\n') + "# ventgate received c/3 cut"));
    ASSERT_TRUE(note) << after;
    EXPECT_THAT(*note, testing::FieldsAre("b/2", "second", true, true, kept.size())) << after;
  }
  EXPECT_THAT(last_receipt_in(file_with("BE\n# ventgate received a/1 first\nBE\n")).value(),
              testing::FieldsAre("a/1", "first", false, false, 33));
  EXPECT_FALSE(last_receipt_in(file_with("BE\n")));
}

}  // namespace
}  // namespace ventgate::adapters
