#include "ventgate/adapters/input/input.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <zlib.h>

#include "decoded.hpp"
#include "ventgate/core/base/encoding.hpp"
#include "ventgate/support/errors.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::adapters {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

std::string gzipped(std::string bytes) {
  z_stream stream{};
  deflateInit2(&stream, 6, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY);
  std::string packed(deflateBound(&stream, bytes.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

// One second in and then `out_s` out, at 10:00:`second`.
std::string capture_breath(int number, int second, double out_s = 2) {
  std::string text = fmt::format("2030-01-05T10:00:{:02}Z\nBS, S:{},\n", second, number);
  for (int i = 0; i < 50 + out_s * 50; ++i) {
    text += i < 50 ? "30.00, 20.00\n" : "-15.00, 5.00\n";
  }
  return text + "BE\n";
}

std::string capture() { return capture_breath(1, 0) + capture_breath(2, 3) + capture_breath(3, 6); }

TEST(RecordingInput, PackingEncodingAndBlockSizeChangeNothing) {
  const std::string text = capture();
  const auto expected = decode(text).breaths;
  ASSERT_EQ(expected.size(), 3);
  std::vector<std::string> forms{"\xEF\xBB\xBF" + text, gzipped(text),
                                 gzipped(text.substr(0, 999)) + gzipped(text.substr(999)) + std::string(9, '\0')};
  for (const char* encoding : {"UTF-16", "UTF-16BE", "UTF-32", "UTF-32LE"}) {
    forms.push_back(*convert_text(text, "UTF-8", encoding));
  }
  forms.push_back(gzipped(forms.back()));
  for (const std::string& form : forms) {
    for (const std::size_t block_size : {1, 7, 1 << 16}) {
      EXPECT_TRUE(decode(form, {}, block_size).breaths == expected) << &form - forms.data() << " " << block_size;
    }
  }
}

TEST(RecordingInput, ReadsGzipThatIsCutShortAndRefusesItDamaged) {
  std::string packed = gzipped(capture());
  const Decoded cut = decode(packed.substr(0, packed.size() - 6));
  EXPECT_EQ(cut.breaths.size(), 3);
  EXPECT_THAT(cut.report.notes, ElementsAre(HasSubstr("cut short")));
  ++packed[packed.size() - 6];
  EXPECT_THAT(refusal_of(packed), HasSubstr("memory: the gzip data is damaged"));
}

TEST(RecordingInput, StopsAtAGzipBomb) {
  const std::string member = gzipped(std::string(1 << 20, '\n'));
  std::string bomb;
  for (int i = 0; i < 100; ++i) {
    bomb += member;
  }
  const auto input = decoded_input(memory_input(bomb), {});
  EXPECT_THROW(while (!input->next().empty()){}, InputFault);
}

TEST(RecordingFolder, IsOneStreamInTimeOrder) {
  const support::ScratchFolder folder;
  std::string first = "# ventgate journal 1\n" + capture_breath(1, 0) + capture_breath(2, 3, 0.1);
  first.pop_back();
  folder.write("b.txt", first);
  const auto later = folder.write("a.gz", gzipped(capture_breath(3, 4, 4) + "noise\n" + capture_breath(4, 9)));
  folder.write(".lock", "1");
  folder.write("notes.txt", "Sample notes\n");
  const Decoded read = decode_file(folder.path());
  ASSERT_EQ(read.breaths.size(), 4);
  EXPECT_EQ(read.breaths[1].dta, DoubleTrigger::first);
  EXPECT_NEAR(*read.breaths[1].tvi_fused_ml, 970, 30);
  EXPECT_THAT(read.report.notes, ElementsAre(HasSubstr("notes.txt:1: not a ventilator recording")));
  EXPECT_THAT(read.report.first_damaged_lines, ElementsAre(testing::FieldsAre(later.string(), 254)));
}

TEST(RecordingFolder, PartsFilesOfOtherFormatsWithAGap) {
  const support::ScratchFolder folder;
  folder.write("1.csv", plain_table("time,flow_lpm,paw_mbar", "2030-01-05T11:00:{t:06.3f}Z,{flow},{paw}"));
  folder.write("2.txt", capture());
  folder.write("3.csv", plain_table("time_s,flow_lpm,paw_mbar", "{t},{flow},{paw}"));
  const Decoded read = decode_file(folder.path());
  EXPECT_EQ(read.breaths.size(), 7);
  EXPECT_EQ(read.gaps, 1);
  EXPECT_THAT(read.report.formats, ElementsAre("PB840 capture", "delimited text"));
  EXPECT_THAT(read.report.notes, Contains(HasSubstr("3.csv: it has no time stamp")));
}

TEST(RecordingFolder, IsRefusedIfEmptyOrItsOrderIsNotKnown) {
  const support::ScratchFolder folder;
  const auto refusal = [&] { return support::error_of([&] { decode_file(folder.path()); }); };
  EXPECT_THAT(refusal(), HasSubstr("holds no recording"));
  folder.write("a.txt", capture());
  folder.write("b.txt", replaced(capture(), "Z", ""));
  EXPECT_THAT(refusal(), HasSubstr("time zone"));
}

}  // namespace
}  // namespace ventgate::adapters
