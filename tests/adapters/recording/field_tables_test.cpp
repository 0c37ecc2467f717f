#include <cmath>
#include <functional>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "decoded.hpp"
#include "ventgate/support/errors.hpp"
#include "ventgate/support/files.hpp"

// Tables as monitors, spreadsheets and merging scripts write them.
namespace ventgate::adapters {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;

std::string rows_under(std::string_view header, std::string_view more = "") {
  return plain_table(header, "{t:.2f},{flow},{paw}" + std::string(more));
}

std::vector<Breath> plain_breaths() { return decode(rows_under("time_s,flow_lpm,paw_cmH2O")).breaths; }

std::string table_from(std::string header, const std::function<std::string(const PlainSample&)>& rows_of) {
  header += '\n';
  for (const PlainSample& sample : plain_samples()) {
    header += rows_of(sample) + '\n';
  }
  return header;
}

long index_of(const PlainSample& sample) { return std::lround(sample.time_s * 50); }

TEST(ColumnNames, AreReadBehindAnyDevicesPrefix) {
  for (const char* prefix : {"5001|", "Vent1/", "Intellivue/", "Dev.", "Servo: ", "EVITA_", "Servo-u ", "Acme_",
                             "[Acme] ", "ICU\\Bed 3\\", "Acme - ", "Acme", "Flow-i/", "Flow Analyser: "}) {
    const std::string header = fmt::format("{0}Time (s),{0}Flow [L/min],{0}Pressure [cmH2O]", prefix);
    EXPECT_TRUE(decode(rows_under(header)).breaths == plain_breaths()) << header;
  }
  for (const char* header :
       {"time_s,Acme.Flow (L/min),Intellivue/AWP (cmH2O)", "time_s,EVITA_flow_L_per_min,Acme_Paw_cmH2O",
        "t/s,Vent1/Flow/L/min,P-Patient /cmH2O", "Time,Vent1/Flow,Vent1/Paw\ns,L/min,cmH2O"}) {
    EXPECT_TRUE(decode(rows_under(header)).breaths == plain_breaths()) << header;
  }
}

TEST(ColumnNames, AWordThatNamesAnotherSignalIsNoPrefix) {
  for (const std::string name :
       {"Cuff_Pressure", "d_pressure", "Bladder pressure", "Rectal_pressure", "Vent/Set/Pressure", "Vent/Mean Paw",
        "Art.Pressure", "CVP: Pressure", "CuffPressure", "VentPeakPressure", "Flow sensor pressure"}) {
    EXPECT_THAT(refusal_of(rows_under("time_s,flow_lpm," + name + " (cmH2O)")), HasSubstr("--pressure-column")) << name;
  }
  const Decoded read =
      decode(rows_under("time_s,flow_lpm,paw_cmH2O,raw_flow_lpm,raw_paw_cmH2O,Work/breath", ",1,2,{t}"));
  EXPECT_TRUE(read.breaths == plain_breaths());
}

TEST(ColumnNames, TwoDevicesWithOneSignalAreRefusedUntilOneIsChosen) {
  const std::string text = rows_under("time_s,Vent1/Flow (L/min),Vent1/Paw (cmH2O),Vent2/Flow (L/min)", ",0");
  EXPECT_THAT(refusal_of(text), AllOf(HasSubstr("Vent1/Flow"), HasSubstr("Vent2/Flow"), HasSubstr("--flow-column")));
  EXPECT_TRUE(decode(text, options_from({{"flow_column", "Vent1/Flow"}})).breaths == plain_breaths());
}

std::string table_in_days(double first_day, int decimals, const std::string& name = "Time") {
  return table_from(name + ",flow_lpm,paw_cmH2O", [&](const PlainSample& sample) {
    return fmt::format("{:.{}f},{},{}", first_day + (36'000 + sample.time_s) / 86'400, decimals, sample.flow_l_min,
                       sample.pressure_cmh2o);
  });
}

TEST(DayNumbers, OfExcelAndMatlabGiveRateAndDate) {
  for (const std::string& text :
       {table_in_days(46'095, 10), table_in_days(740'055, 10), table_in_days(46'095, 8, "Time (days)")}) {
    const Decoded read = decode(text);
    EXPECT_EQ(read.start.rate_hz, 50);
    EXPECT_EQ(format_iso(read.breaths.at(0).start.value()), "2026-03-14T10:00:00.980");
  }
  EXPECT_TRUE(decode(table_in_days(0, 10)).breaths == plain_breaths());
}

TEST(DayNumbers, InAColumnOfDatesJoinTheTimeOfDay) {
  const Decoded read = decode(plain_table("Date,Time,flow_lpm,paw_cmH2O", "46095,10:00:{t:06.3f},{flow},{paw}"));
  EXPECT_EQ(format_iso(read.breaths.at(0).start.value()), "2026-03-14T10:00:00.980");
}

TEST(DayNumbers, WithTooFewDigitsNeedTheRate) {
  EXPECT_THAT(refusal_of(table_in_days(46'095, 5)), HasSubstr("--rate-hz"));
  EXPECT_EQ(decode(table_in_days(46'095, 5), options_from({{"rate_hz", "50"}})).breaths.size(), 4);
}

std::string table_with_fast_ecg(const std::string& empty) {
  return table_from("time_s,ecg_mV,flow_lpm,paw_cmH2O", [&](const PlainSample& sample) {
    return fmt::format("{0:.3f},0,{4},{4}\n{1:.3f},1,{2},{3}", sample.time_s - 0.01, sample.time_s, sample.flow_l_min,
                       sample.pressure_cmh2o, empty);
  });
}

TEST(SeveralRates, AValueThatIsLostFromEveryFifthRowIsDamageAndNoRate) {
  const std::string text = table_from("time_s,flow_lpm,paw_cmH2O", [](const PlainSample& sample) {
    const std::string pressure = index_of(sample) % 5 == 4 ? "" : fmt::format("{}", sample.pressure_cmh2o);
    return fmt::format("{:.2f},{},{}", sample.time_s, sample.flow_l_min, pressure);
  });
  EXPECT_THAT(refusal_of(text), HasSubstr("lines that cannot be read: 120, from line 6"));
}

TEST(SeveralRates, AFasterChannelKeepsItsRateAndChangesNoBreath) {
  for (const char* empty : {"", "NaN", "NA"}) {
    const Decoded read = decode(table_with_fast_ecg(empty));
    EXPECT_TRUE(read.breaths == plain_breaths());
    EXPECT_EQ(read.report.damaged_lines, 0);
    EXPECT_EQ(read.start.channels.at(0).rate_hz, 100);
    EXPECT_THAT(std::span(read.channels[0]).first(4), testing::ElementsAre(1, 0, 1, 0));
    EXPECT_LT(read.largest_skew_s, 0.23);
  }
}

TEST(SeveralRates, AMissingValueStillSpoilsItsBreath) {
  const Decoded read = decode(replaced(table_with_fast_ecg(""), "\n7.500,1,30", "\n7.500,1,"));
  EXPECT_GT(read.report.damaged_lines, 0);
  EXPECT_TRUE(read.breaths.at(2).artifact);
}

// The second column is filled only in the rows that are chosen.
std::string table_with_slow(bool flow, const std::function<bool(long row)>& filled) {
  return table_from(flow ? "time_s,flow_lpm,paw_cmH2O" : "time_s,paw_cmH2O,flow_lpm", [&](const PlainSample& sample) {
    const std::string slow = fmt::format("{}", flow ? sample.flow_l_min : sample.pressure_cmh2o);
    return fmt::format("{:.2f},{},{}", sample.time_s, filled(index_of(sample)) ? slow : "",
                       flow ? sample.pressure_cmh2o : sample.flow_l_min);
  });
}

TEST(SeveralRates, TheSlowerOfFlowAndPressureIsInterpolated) {
  const Decoded pressure = decode(table_with_slow(false, [](long row) { return row % 4 == 1; }));
  EXPECT_EQ(pressure.start.rate_hz, 50);
  EXPECT_EQ(pressure.report.damaged_lines, 0);
  EXPECT_DOUBLE_EQ(pressure.waveform.pressure_cmh2o.at(60), 12.5);
  EXPECT_NEAR(pressure.breaths.at(0).measured.tvi_ml, 500, 10);
  const Decoded flow = decode(table_with_slow(true, [](long row) { return row % 2 == 0; }));
  EXPECT_NEAR(flow.breaths.at(0).measured.tvi_ml, 500, 15);
  EXPECT_THAT(flow.report.notes, Contains(HasSubstr("25 samples a second")));
  EXPECT_THAT(refusal_of(table_with_slow(false, [](long row) { return row % 50 == 0; })), HasSubstr("at least 10"));
}

TEST(SeveralRates, ValuesLostWithNoPatternAreDamage) {
  const Decoded read = decode(table_with_slow(false, [](long row) { return row < 60 || row > 110; }));
  EXPECT_EQ(read.report.damaged_lines, 51);
}

TEST(SeveralRates, ThatDoNotDivideMayBeMergedByTime) {
  std::string text = "time_ms,flow_lpm,paw_cmH2O\n";
  const auto samples = plain_samples();
  for (int ms = 0; ms < 12'000; ++ms) {
    const PlainSample& sample = samples[ms / 20];
    if (ms % 20 == 0 || ms % 25 == 0) {
      text += fmt::format("{},{},{}\n", ms, ms % 20 == 0 ? std::to_string(sample.flow_l_min) : "",
                          ms % 25 == 0 ? std::to_string(sample.pressure_cmh2o) : "");
    }
  }
  const Decoded read = decode(text);
  EXPECT_EQ(read.report.damaged_lines, 0);
  EXPECT_EQ(read.waveform.flow_l_min, decode(rows_under("time_s,flow_lpm,paw_cmH2O")).waveform.flow_l_min);
}

TEST(SeveralRates, SideBySideWithTimesOfTheirOwnAreRefused) {
  const std::string text =
      table_from("A/Time (s),A/Flow (lpm),B/Time (s),B/Paw (cmH2O)", [](const PlainSample& sample) {
        return fmt::format("{:.2f},{},{:.2f},{}", sample.time_s, sample.flow_l_min, 2 * sample.time_s,
                           sample.pressure_cmh2o);
      });
  EXPECT_THAT(refusal_of(text), AllOf(HasSubstr("A/Time"), HasSubstr("B/Time"), HasSubstr("--time-column")));
}

std::string table_counting(const std::function<long(long row)>& counter, double flow_sign = 1, double support = 1) {
  return table_from("time_s,flow_lpm,paw_cmH2O,breath_id", [&](const PlainSample& sample) {
    return fmt::format("{:.2f},{},{},{}", sample.time_s, flow_sign * sample.flow_l_min,
                       5 + support * (sample.pressure_cmh2o - 5), counter(index_of(sample)));
  });
}

TEST(MisplacedMarks, GiveWayToFoundStarts) {
  const auto at_expiration = [](long row) { return (row + 200) / 150; };
  const auto at_both = [](long row) { return (row + 100) % 150 < 50 ? 2L : 3L; };
  for (const std::string& text : {table_counting(at_expiration), table_counting(at_both)}) {
    const Decoded read = decode(text);
    EXPECT_TRUE(read.breaths == plain_breaths());
    EXPECT_THAT(read.report.notes, Contains(HasSubstr("not at inspiration")));
  }
}

TEST(MisplacedMarks, CannotBeToldFromUpsideDownFlowWithoutPressure) {
  const std::string cpap = table_counting([](long row) { return (row + 100) / 150; }, -1, 0);
  EXPECT_THAT(refusal_of(cpap), HasSubstr("--flow-sign"));
  EXPECT_EQ(decode(cpap, options_from({{"flow_sign", "inspiration-negative"}})).report.breath_starts.marked, 4);
}

TEST(SmallBreaths, AreNamedWithOrWithoutMarks) {
  const auto infant = [](const std::string& last_column) {
    return table_from("time_s,flow_lpm,paw_cmH2O," + last_column, [](const PlainSample& sample) {
      return fmt::format("{:.2f},{},{},{}", sample.time_s, 0.06 * sample.flow_l_min, sample.pressure_cmh2o,
                         sample.breath);
    });
  };
  EXPECT_THAT(refusal_of(infant("spare")), AllOf(HasSubstr("30 mL"), HasSubstr("adults")));
  EXPECT_THAT(decode(infant("breath_id")).report.notes, Contains(HasSubstr("30 mL")));
}

using FieldRecordings = support::SharedDataTest;

TEST_F(FieldRecordings, GiveTheirKnownResults) {
  const auto read = [](const std::string& name) { return decode_file(shared_path("data/field/recordings/" + name)); };
  for (const char* name :
       {"counter-turns-at-expiration.csv", "time-as-day-number.txt", "prefixed-names.csv", "several-rates.csv"}) {
    const Decoded file = read(name);
    ASSERT_GE(file.breaths.size(), 4) << name;
    for (const Breath& breath : std::span(file.breaths).first(file.breaths.size() - 1)) {
      EXPECT_NEAR(breath.measured.tvi_ml, 500, 10) << name;
    }
  }
  EXPECT_EQ(format_iso(read("time-as-day-number.txt").breaths.at(0).start.value()), "2026-03-14T10:00:01.000");
  EXPECT_THAT(support::error_of([&] { read("infant.csv"); }), HasSubstr("30 mL"));
}

}  // namespace
}  // namespace ventgate::adapters
