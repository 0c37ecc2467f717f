#include "ventgate/adapters/pb840/decoder.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "ventgate/support/errors.hpp"
#include "ventgate/support/files.hpp"
#include "ventgate/support/waveforms.hpp"

namespace ventgate::adapters {
namespace {

using namespace std::string_literals;
using support::SquareBreath;

struct DecodedWire {
  std::vector<Breath> breaths;
  std::string classes;
  std::vector<std::uint64_t> damaged_lines;

  bool operator==(const DecodedWire&) const = default;
};

// Feeds pieces of these sizes, over and over.
DecodedWire decode_wire(std::string_view bytes, const std::vector<std::size_t>& sizes = {1 << 20}) {
  support::EngineRun run;
  std::vector<std::uint64_t> damaged_lines;
  Pb840Decoder decoder([&](const WaveformEvent& event) {
    if (const auto* damage = std::get_if<Damage>(&event)) {
      damaged_lines.push_back(damage->line);
    }
    run.push(event);
  });
  for (std::size_t i = 0; !bytes.empty(); ++i) {
    const std::string piece(bytes.substr(0, sizes[i % sizes.size()]));
    decoder.feed(piece);
    bytes.remove_prefix(piece.size());
  }
  decoder.finish();
  return {run.breaths(), run.classes(), damaged_lines};
}

std::string without_end(const std::string& breath) { return breath.substr(0, breath.size() - 3); }

auto piece_sizes() {
  return rc::gen::nonEmpty(rc::gen::container<std::vector<std::size_t>>(rc::gen::inRange<std::size_t>(1, 200)));
}

RC_GTEST_PROP(Pb840Splits, GiveTheSameBreathsOnDamagedStreams, ()) {
  std::string stream = "2030-01-05-10-14-00.000000\n" + SquareBreath{20, 5}.wire(1) + SquareBreath{20, 20}.wire(2) +
                       without_end(SquareBreath{20, 20}.wire(3)) + SquareBreath{20, 20}.wire(4);
  for (int faults = *rc::gen::inRange(0, 12); faults > 0; --faults) {
    stream.insert(*rc::gen::inRange<std::size_t>(0, stream.size()),
                  *rc::gen::element("\r"s, "\n"s, "\r\n"s, "\0"s, std::string(20, '\0'), "\xFF"s, "-"s, "7"s, "BE\n"s,
                                    "BS, S:9,\n"s, std::string(9000, '1')));
  }
  RC_ASSERT(decode_wire(stream, *piece_sizes()) == decode_wire(stream));
}

using Pb840RealSplits = support::SharedDataTest;

TEST_F(Pb840RealSplits, GiveTheSameBreathsOnEveryMessyFile) {
  for (const auto& file : std::filesystem::directory_iterator(shared_path("data/pb840/messy"))) {
    const std::string bytes = support::read_file(file.path()).substr(0, 60'000);
    const DecodedWire whole = decode_wire(bytes);
    EXPECT_TRUE(decode_wire(bytes, {1}) == whole) << file;
    EXPECT_TRUE(decode_wire(bytes, {7, 64, 21, 4099}) == whole) << file;
  }
}

RC_GTEST_PROP(Pb840Lines, AreReadAlikeByTheFastAndTheGeneralWay, ()) {
  const auto value = rc::gen::inRange(-99'999, 100'000);
  const std::string line = fmt::format("{:.2f}, {:.2f}", *value / 100.0, *value / 100.0);
  const WireSample fast = parse_wire_sample((line + "\n" + std::string(wire_sample_reach, ' ')).c_str());
  const Pb840Line general = parse_pb840_line(line);
  RC_ASSERT(fast.length == line.size() + 1);
  RC_ASSERT(fast.flow_l_min == general.flow_l_min);
  RC_ASSERT(fast.pressure_cmh2o == general.pressure_cmh2o);
}

RC_GTEST_PROP(Pb840Marks, AreReadAlikeAsTheWireHasThemAndPadded, (std::uint32_t number)) {
  const std::string digits = *rc::gen::element(""s, "0"s, "-"s, "+"s, "9999999999"s) + std::to_string(number);
  for (const std::string& mark : {"BS, S:" + digits + ",", "BS, S:,"s, "BE"s}) {
    const Pb840Line wire = parse_pb840_line(mark);
    const Pb840Line padded = parse_pb840_line(" " + mark);
    RC_ASSERT(wire.kind == padded.kind);
    RC_ASSERT(wire.breath_number == padded.breath_number);
  }
}

TEST(Pb840Lines, SurviveASpreadsheet) {
  EXPECT_EQ(parse_pb840_line("BS\tS:17,").breath_number, 17);
  for (const char* text : {"2.5, -12", " 2.50 ,  -12.00 ", "2,5;-12;", "2,5\t-12", "2.5,\t-12\t", R"("2,5","-12",,)"}) {
    const Pb840Line line = parse_pb840_line(text);
    EXPECT_EQ(std::tie(line.flow_l_min, line.pressure_cmh2o), std::tuple(2.5, -12.0)) << text;
  }
  for (const char* text : {"0.03.0, 5.77", "45.58", ",5.69", "1, 2, 3", "1e2, 5", "nan, 5", "BS, S:,", "BS, S:-1,"}) {
    EXPECT_EQ(parse_pb840_line(text).kind, Pb840Line::Kind::damaged) << text;
  }
}

TEST(Pb840Counter, MayWrapButAJumpIsAGap) {
  const auto pair = [](int first, int second) {
    return decode_wire(support::unexhaled.wire(first) + SquareBreath{}.wire(second)).classes;
  };
  EXPECT_EQ(pair(65'535, 0), "1 2");
  EXPECT_EQ(pair(7, 9), "incomplete -");
}

TEST(Pb840Ends, ABreathWithNoEndMarkIsWholeUnlessSomethingWasLost) {
  const std::string open = without_end(SquareBreath{}.wire(1));
  EXPECT_EQ(decode_wire(open + SquareBreath{}.wire(2)).classes, "- -");
  EXPECT_EQ(decode_wire(open + SquareBreath{}.wire(3)).classes, "incomplete -");
  EXPECT_EQ(decode_wire(open + "30\n" + SquareBreath{}.wire(2)).classes, "incomplete -");
  EXPECT_EQ(decode_wire(open + std::string(64, '\0') + SquareBreath{}.wire(2)).classes, "incomplete -");
}

TEST(Pb840Ends, AnEndlessLineIsOneDamagedLine) {
  const DecodedWire decoded =
      decode_wire("BS, S:1,\n" + std::string(1 << 20, ' ') + "1.00, 2.00\n" + SquareBreath{}.wire(2));
  EXPECT_THAT(decoded.damaged_lines, testing::ElementsAre(2));
}

TEST(Pb840Notes, ANewerJournalIsRefused) {
  EXPECT_THAT(support::error_of([] { decode_wire("# ventgate journal 2\n"); }), testing::HasSubstr("upgrade ventgate"));
}

}  // namespace
}  // namespace ventgate::adapters
