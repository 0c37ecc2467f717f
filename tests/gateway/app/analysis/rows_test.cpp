#include "ventgate/gateway/app/analysis/rows.hpp"

#include <gmock/gmock.h>

#include "ventgate/core/summary/catalogue.hpp"
#include "ventgate/support/waveforms.hpp"

namespace ventgate::gateway {
namespace {

using testing::EndsWith;
using testing::HasSubstr;
using testing::StartsWith;

std::string row_of(RowFormat format, std::string_view file, bool with_inflations = true) {
  std::string row;
  BreathRows(format, file, with_inflations)
      .append(row, {.number = 7, .measured = {.tvi_ml = 480.04}, .artifact = Artifact::cough});
  return row;
}

TEST(BreathRows, UnknownIsEmptyInCsvAndNullInJson) {
  EXPECT_THAT(BreathRows::header(RowFormat::csv), StartsWith("breath,vent_bn,start,t_s,i_time_s,e_time_s,tvi_ml,"));
  EXPECT_THAT(row_of(RowFormat::csv, "a.txt"), StartsWith("7,,,0.00,0.00,0.00,480.0,"));
  EXPECT_THAT(row_of(RowFormat::jsonl, "a.txt"), StartsWith(R"({"breath":7,"vent_bn":null,"start":null,)"));
  EXPECT_THAT(row_of(RowFormat::jsonl, "a.txt"), HasSubstr(R"("artifact":"cough")"));
}

std::string plain_cell(const Quantity& column, const Breath& breath) {
  if (const auto* number = std::get_if<BreathNumber>(&column.source)) {
    return (*number)(breath) ? format_fixed(*(*number)(breath), column.decimals) : "";
  }
  if (const auto* time = std::get_if<BreathTime>(&column.source)) {
    return (*time)(breath) ? format_iso(*(*time)(breath), column.decimals) : "";
  }
  return std::string(std::get<BreathWord>(column.source)(breath));
}

TEST(BreathRows, HoldWhatTheCatalogueReads) {
  support::EngineRun run({.pbw_kg = 60});
  run.push(StreamStart{.rate_hz = 50});
  run.push(ClockMark{{support::at("2030-01-05T23:59:55Z"), true}});
  run.breathe({}, 3);
  run.breathe(support::unexhaled);
  run.breathe(support::exhales_two);
  run.breathe({});
  ASSERT_EQ(run.classes(), "- - - 1 2 -");
  BreathRows rows(RowFormat::csv, "a.txt");
  for (Breath breath : run.breaths()) {
    breath.effort = {.ptp_mus_cmh2o_s = 1e300, .trigger_delay_s = -0.125, .auto_triggered = true};
    std::string plain;
    for (const Quantity& column : breath_quantities()) {
      plain += (column.name == "triggers" ? "a.txt," : "") + plain_cell(column, breath) + ",";
    }
    plain.back() = '\n';
    std::string row;
    rows.append(row, breath);
    EXPECT_EQ(row, plain);
  }
}

TEST(BreathRows, KeepTheFileWhereItWasReleased) {
  const std::string released = BreathRows::header(RowFormat::csv, false);
  EXPECT_THAT(released, EndsWith(",effort_reason,file\n"));
  EXPECT_THAT(BreathRows::header(RowFormat::csv), StartsWith(released.substr(0, released.size() - 1) + ",triggers,"));
  EXPECT_THAT(row_of(RowFormat::jsonl, "a.txt"), EndsWith("\"starts_episode\":0}\n"));
}

TEST(BreathRows, AFileNameStaysText) {
  EXPECT_THAT(row_of(RowFormat::csv, "=1+1,\"x\"", false), EndsWith(",\"'=1+1,\"\"x\"\"\"\n"));
  EXPECT_THAT(row_of(RowFormat::jsonl, "a\"\n\xFF", false), EndsWith(R"("file":"a\"\\x0A\\xFF"})"
                                                                     "\n"));
}

}  // namespace
}  // namespace ventgate::gateway
