#include <map>
#include <set>

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "ventgate/adapters/pb840_settings/fields.hpp"
#include "ventgate/adapters/pb840_settings/reader.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/core/base/unit.hpp"
#include "ventgate/core/summary/catalogue.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::adapters {
namespace {

using testing::HasSubstr;
using Values = std::map<std::string_view, std::variant<double, std::string>>;

Values values_of(const SettingsReply& reply) {
  EXPECT_EQ(reply.fault, std::nullopt);
  Values values;
  for (const Reading& reading : reply.readings) {
    EXPECT_TRUE(values.emplace(reading.quantity, reading.value).second) << reading.quantity;
  }
  return values;
}

// A reply of blank fields but for these, built without the encoder.
std::string reply_with(std::string_view name, std::map<int, std::string> fields) {
  const int count = name == "MISCF" ? 169 : 97;
  fields.insert({{5, "08:30"}, {6, "980 0000000001"}});
  std::string body;
  for (int number = 5; number < 5 + count; ++number) {
    body += fmt::format("{:<6},", fields[number]);
  }
  return fmt::format("{},{},{},\x02{}\x03\r", name, body.size(), count, body);
}

Values decoded(std::string_view name, const std::map<int, std::string>& fields) {
  return values_of(decode_settings_reply(reply_with(name, fields)));
}

std::string fault_of(std::string_view raw) {
  const SettingsReply reply = decode_settings_reply(raw);
  EXPECT_EQ(reply.raw, raw);
  EXPECT_TRUE(!reply.fault || reply.readings.empty());
  return reply.fault.value_or("(accepted)");
}

class RealSettingsReplies : public support::SharedDataTest {
 protected:
  static std::string bytes_of(const std::string& name) {
    return support::read_file(shared_path("data/pb840-settings/" + name));
  }

  // Removes the alarms that are NORMAL, and returns how many there were.
  static std::size_t take_normal_alarms(Values& values) {
    return std::erase_if(values, [](const auto& entry) { return entry.second == Values::mapped_type{"NORMAL"}; });
  }
};

TEST_F(RealSettingsReplies, MiscfGivesTheValuesOfItsFieldTable) {
  const SettingsReply reply = decode_settings_reply(bytes_of("miscf-840.bin"));
  Values values = values_of(reply);
  EXPECT_EQ(reply.model, "840");
  EXPECT_FALSE(reply.simulated);
  EXPECT_EQ(take_normal_alarms(values), 47);
  EXPECT_EQ(values, (Values{{"set_ventilation_type", "INVASIVE"},
                            {"set_mode", "A/C"},
                            {"set_mandatory_type", "VC"},
                            {"set_trigger_type", "FLOW"},
                            {"set_rate_per_min", 14.0},
                            {"set_tidal_volume_ml", 365.0},
                            {"set_peak_flow_l_min", 55.0},
                            {"set_fio2_percent", 21.0},
                            {"set_peep_cmh2o", 5.0},
                            {"set_plateau_time_s", 0.0},
                            {"set_apnea_interval_s", 20.0},
                            {"set_apnea_tidal_volume_ml", 500.0},
                            {"set_apnea_rate_per_min", 20.0},
                            {"set_flow_shape", "RAMP"},
                            {"set_pressure_limit_cmh2o", 50.0},
                            {"set_flow_trigger_l_min", 3.0},
                            {"set_ideal_body_weight_kg", 50.0},
                            {"vent_end_inspiratory_cmh2o", 24.0},
                            {"vent_rate_per_min", 14.0},
                            {"vent_tve_ml", 378.0},
                            {"vent_minute_volume_l_min", 5.29},
                            {"vent_pip_cmh2o", 24.0},
                            {"vent_paw_cmh2o", 8.6},
                            {"vent_ie_ratio", 0.2},
                            {"vent_fio2_percent", 20.0},
                            {"vent_peep_cmh2o", 5.8},
                            {"vent_dynamic_compliance_ml_cmh2o", 20.0},
                            {"vent_dynamic_resistance_cmh2o_s_l", 5.1},
                            {"vent_pef_l_min", 101.0},
                            {"alarm_silence", "OFF"},
                            {"alarm_minute_volume_low", "RESET"}}));
}

TEST_F(RealSettingsReplies, MiscaGivesTheValuesOfItsFieldTableWithoutItsZeros) {
  Values values = values_of(decode_settings_reply(bytes_of("misca-840.bin")));
  EXPECT_EQ(take_normal_alarms(values), 8);
  EXPECT_EQ(values, (Values{{"set_mode", "A/C"},
                            {"set_rate_per_min", 14.0},
                            {"set_tidal_volume_ml", 360.0},
                            {"set_peak_flow_l_min", 55.0},
                            {"set_fio2_percent", 21.0},
                            {"set_peep_cmh2o", 5.0},
                            {"set_plateau_time_s", 0.0},
                            {"set_apnea_interval_s", 20.0},
                            {"set_apnea_tidal_volume_ml", 500.0},
                            {"set_apnea_rate_per_min", 20.0},
                            {"set_flow_shape", "RAMP"},
                            {"set_pressure_limit_cmh2o", 50.0},
                            {"set_flow_trigger_l_min", 3.0},
                            {"vent_end_inspiratory_cmh2o", 24.0},
                            {"vent_rate_per_min", 14.0},
                            {"vent_tve_ml", 380.0},
                            {"vent_minute_volume_l_min", 5.29},
                            {"vent_pip_cmh2o", 24.0},
                            {"vent_paw_cmh2o", 8.6},
                            {"vent_ie_ratio", 0.2},
                            {"vent_dynamic_compliance_ml_cmh2o", 20.0},
                            {"vent_dynamic_resistance_cmh2o_s_l", 5.1},
                            {"alarm_silence", "OFF"}}));
}

TEST_F(RealSettingsReplies, TheMalformedOneIsRejected) {
  EXPECT_EQ(fault_of(bytes_of("miscf-980-simulated-wrong-counts.bin")),
            "MISCF declares 1225 bytes and 169 fields, but holds 1260 and 174");
}

TEST_F(RealSettingsReplies, NoLostByteGoesUnnoticed) {
  const std::string whole = bytes_of("misca-840.bin");
  for (std::size_t lost = 0; lost + 1 < whole.size(); ++lost) {
    EXPECT_NE(fault_of(std::string(whole).erase(lost, 1)), "(accepted)") << lost;
  }
}

TEST_F(RealSettingsReplies, TheEncoderWritesEachOfItsFieldsAsTheVentilatorDid) {
  const Instant clock = from_civil({2011, 11, 22, 14, 51}).value();
  for (const auto& [command, file] :
       {std::pair{SettingsCommand::sndf, "miscf-840.bin"}, std::pair{SettingsCommand::snda, "misca-840.bin"}}) {
    const std::string real = bytes_of(file);
    const SettingsReply reply = decode_settings_reply(real);
    const Instant then = command == SettingsCommand::sndf ? clock : clock - std::chrono::minutes{4};
    const std::string ours = encode_simulated_reply(command, reply.readings, then);
    EXPECT_EQ(values_of(decode_settings_reply(ours)), values_of(reply));
    const auto real_fields = split(real, ',');
    const auto our_fields = split(ours, ',');
    ASSERT_EQ(our_fields.size(), real_fields.size());
    for (std::size_t i = 0; i < our_fields.size(); ++i) {
      EXPECT_EQ(our_fields[i].size(), real_fields[i].size());
      if (!trim(our_fields[i]).empty() && !our_fields[i].starts_with("840 SIMULATED")) {
        EXPECT_EQ(our_fields[i], real_fields[i]);
      }
    }
  }
}

// Most fields are blank in the real replies, so their values cannot show a wrong unit.
TEST_F(RealSettingsReplies, EveryNumberIsConvertedFromTheUnitOfItsFieldTable) {
  const std::map<std::string_view, std::string_view> ucum{{"1/min", "/min"},
                                                          {"cmH2O", "cm[H2O]"},
                                                          {"mL/cmH2O", "mL/cm[H2O]"},
                                                          {"cmH2O/L/s", "cm[H2O]/(L/s)"},
                                                          {"% (L/min in PA)", "%"}};
  for (const auto& [command, file] :
       {std::pair{SettingsCommand::sndf, "miscf-fields.csv"}, std::pair{SettingsCommand::snda, "misca-fields.csv"}}) {
    const std::string table = bytes_of(file);
    const auto rows = split(table, '\n');
    for (const NumberField& field : number_fields()) {
      const Quantity* quantity = find_quantity(field.quantity);
      if (const int number = field.number.in(command); number != 0 && quantity != nullptr) {
        const auto cells = split(rows.at(number - 4), ',');
        const std::string_view unit = cells.at(cells.size() - 2);
        EXPECT_EQ(conversion_factor(ucum.contains(unit) ? ucum.at(unit) : unit, quantity->unit), field.scale)
            << field.quantity;
      }
    }
  }
}

TEST(SettingsReply, FieldsAndCatalogueNameTheSameQuantities) {
  std::set<std::pair<std::string_view, bool>> read{{"set_ie_ratio", false}, {"vent_ie_ratio", false}};
  for (const NumberField& field : number_fields()) {
    read.emplace(field.quantity, false);
  }
  for (const WordField& field : word_fields()) {
    read.emplace(field.quantity, true);
  }
  decltype(read) listed{{set_i_part, false}, {set_e_part, false}, {measured_e_part, false}};
  for (const Quantity& quantity : device_quantities()) {
    listed.emplace(quantity.name, std::get<DeviceReading>(quantity.source).text);
  }
  EXPECT_EQ(read, listed);
}

TEST(SettingsReply, BlankOffAndUnmadeManoeuvresAreNoValues) {
  EXPECT_EQ(decoded("MISCF", {{34, "OFF"}, {94, "0.0"}, {104, "0.000"}, {156, "OFF"}, {172, "BREATH"}}), Values{});
  EXPECT_EQ(decoded("MISCF", {{18, "0.0"}, {71, "0.000"}, {94, "22.0"}, {102, "-31"}, {104, "1.001"}}),
            (Values{{"set_peep_cmh2o", 0.0},
                    {"vent_tve_ml", 0.0},
                    {"vent_plateau_cmh2o", 22.0},
                    {"vent_nif_cmh2o", -31.0},
                    {"vent_vital_capacity_ml", 1001.0}}));
}

TEST(SettingsReply, TheModeDecidesWhatAFieldMeans) {
  EXPECT_EQ(
      decoded("MISCA", {{9, "BILEVL"}, {15, "5.0"}, {16, "0.0"}, {85, "25"}, {86, "4.00"}, {96, "4.00"}, {97, "1.00"}}),
      (Values{{"set_mode", "BILEVEL"},
              {"set_bilevel_low_cmh2o", 5.0},
              {"set_bilevel_high_cmh2o", 25.0},
              {"set_bilevel_high_time_s", 4.0}}));
  EXPECT_EQ(decoded("MISCA", {{9, "CPAP"}, {11, "0.50"}, {12, "60"}, {26, "8"}, {27, "RAMP"}}),
            (Values{{"set_mode", "SPONT"}, {"set_pressure_support_cmh2o", 8.0}}));
  EXPECT_EQ(decoded("MISCF", {{9, "SPONT"}, {11, "PA"}, {59, "3"}}),
            (Values{{"set_mode", "SPONT"}, {"set_spontaneous_type", "PA"}}));
  EXPECT_EQ(decoded("MISCF", {{9, "A/C"}, {31, "10"}, {48, "1.00"}, {49, "2.00"}}),
            (Values{{"set_mode", "A/C"}, {"set_ie_ratio", 0.5}}));
}

TEST(SettingsReply, OneWrongFieldRejectsItWhole) {
  const auto fault = [](int number, const char* text) {
    return fault_of(reply_with("MISCF", {{18, "5"}, {number, text}}));
  };
  EXPECT_EQ(fault(14, "0.365"), "(accepted)");
  EXPECT_EQ(fault(14, "0365"), "MISCF field 14 (set_tidal_volume_ml) is \"0365\", not a number from 0 to 3");
  EXPECT_EQ(fault(10, "XC"), "MISCF field 10 (set_mandatory_type) is \"XC\", not one of VC, PC, VC+");
  for (const char* text : {"1e1", "nan", "1 4", "1..4", "-", "NORMAL"}) {
    EXPECT_THAT(fault(13, text), HasSubstr("field 13")) << text;
  }
  EXPECT_THAT(fault(5, "RAMP"), HasSubstr("not HH:MM"));
  EXPECT_THAT(fault(6, "760 1"), HasSubstr("840 or a 980"));
  EXPECT_THAT(fault(160, "\xff"), HasSubstr("field 160 holds a byte that is not text"));
  EXPECT_THAT(fault(160, "1,2"), HasSubstr("but holds"));
  EXPECT_THAT(fault_of("MISCF,2,1,\x02"
                       "5,\x03"),
              HasSubstr("exactly 169 fields"));
  EXPECT_THAT(fault_of("MISCF,\x03"), HasSubstr("damaged header"));
  EXPECT_THAT(fault_of(""), HasSubstr("not MISCF or MISCA"));
}

TEST(SettingsReader, PassesOverNoiseAndReportsACutReply) {
  const std::string good = reply_with("MISCA", {{15, "5.0"}});
  SettingsReader reader;
  const auto replies = reader.feed("SNDA\r\xfe MISC" + good.substr(0, 100) + good + "\n");
  ASSERT_EQ(replies.size(), 2);
  EXPECT_EQ(replies[0].fault, "MISCA has no end mark after 100 bytes");
  EXPECT_EQ(replies[1].raw, good);
  EXPECT_EQ(replies[1].model, "980");

  EXPECT_TRUE(reader.feed(good.substr(0, 100)).empty());
  reader = {};
  EXPECT_TRUE(reader.feed(good.substr(100)).empty());
}

TEST(SettingsReader, GivesUpOnAnEndlessReply) {
  const auto replies = SettingsReader().feed("MISCF," + std::string(50'000, '7') + reply_with("MISCF", {}));
  ASSERT_EQ(replies.size(), 2);
  EXPECT_EQ(replies[0].fault, "MISCF has no end mark after 2048 bytes");
  EXPECT_EQ(replies[1].fault, std::nullopt);
}

RC_GTEST_PROP(SettingsReader, AnySplitOfAnyBytesGivesTheSameReplies, ()) {
  const std::string good = reply_with("MISCA", {{15, "5.0"}});
  const std::string stream = good.substr(0, *rc::gen::inRange<std::size_t>(0, good.size())) +
                             *rc::gen::arbitrary<std::string>() + good + *rc::gen::arbitrary<std::string>();
  const auto piece = *rc::gen::inRange<std::size_t>(1, 200);
  std::vector<std::string> whole;
  for (const SettingsReply& reply : SettingsReader().feed(stream)) {
    whole.push_back(reply.raw);
  }
  std::vector<std::string> pieced;
  SettingsReader reader;
  for (std::size_t at = 0; at < stream.size(); at += piece) {
    for (const SettingsReply& reply : reader.feed(std::string_view(stream).substr(at, piece))) {
      pieced.push_back(reply.raw);
    }
  }
  RC_ASSERT(pieced == whole);
  RC_ASSERT(whole.back() == good);
}

}  // namespace
}  // namespace ventgate::adapters
