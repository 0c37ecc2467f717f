#include "ventgate/gateway/app/test_ehr/flowsheet/flowsheet.hpp"

#include <gmock/gmock.h>

#include "ventgate/gateway/app/test_ehr/fhir_receiver.hpp"
#include "ventgate/gateway/app/test_ehr/hl7_receiver.hpp"
#include "ventgate/gateway/ehr/fhir/writing/uploader.hpp"
#include "ventgate/mapping/profile/build.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;
using mapping::Format;
using testing::HasSubstr;
using testing::Not;

mapping::Profile project_profile(const std::string& name) {
  mapping::Faults faults;
  const auto reference = mapping::Setting::parse("profile: " + name, "test", faults)["profile"];
  return mapping::load_profile(reference, support::project_path("profiles"), faults).value();
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  return text.replace(text.rfind(from), from.size(), to);
}

// The messages of the shipped profiles go to both receivers, those in FHIR through the link's own steps.
class TestEhrFlowsheet : public testing::Test {
 protected:
  struct Messages {
    mapping::Message hl7;
    mapping::Message fhir;
  };

  // Nine breaths of 482 mL, then a double trigger for each volume.
  Messages window_at(Duration offset, const std::vector<double>& fused_ml) {
    Window window{{ten + offset, ten + offset + 1min}};
    for (std::size_t i = 0; i < 9 + fused_ml.size(); ++i) {
      Breath& breath = window.breaths.emplace_back();
      breath.start = Timestamp{window.period.start + i * 3s, true};
      breath.measured.i_time = 1s;
      breath.measured.e_time = 2s;
      breath.measured.tvi_ml = i < 9 ? 482 : fused_ml[i - 9];
      breath.measured.pip_cmh2o = 31.2;
      breath.measured.peep_cmh2o = 5;
      breath.tvi_fused_ml = i < 9 ? std::nullopt : std::optional{breath.measured.tvi_ml};
    }
    grade_volumes(window, 100, EngineSettings{}.volume_classes);
    const mapping::Context context{site, bed, patient, receiver, ten, test_data, revision};
    return {build_message(hl7_profile, context, window).value(), build_message(fhir_profile, context, window).value()};
  }

  mapping::Ack send_hl7(const std::string& body, mapping::MllpEvent::Kind kind = mapping::MllpEvent::Kind::frame) {
    return mapping::parse_ack(hl7.receive({kind, body}, ten).value()).value();
  }
  void send(const Messages& messages) {
    const mapping::Ack ack = send_hl7(messages.hl7.body);
    EXPECT_EQ(ack.code + ' ' + ack.control_id, "CA " + messages.hl7.id);
    const Outcome outcome = uploader.send(messages.fhir);
    EXPECT_EQ(outcome.kind, Outcome::Kind::confirmed) << outcome.reason << outcome.reply;
  }
  Messages withdrawal_of(const Messages& sent) {
    return {withdraw_message(sent.hl7, Format::hl7v2, ten), withdraw_message(sent.fhir, Format::fhir, ten)};
  }
  std::string flowsheet() {
    const std::array feeds{Feed{"HL7 v2", hl7.inbox(), hl7_profile}, Feed{"FHIR", fhir.inbox(), fhir_profile}};
    return draw_flowsheet(feeds);
  }

  const Instant ten = parse_timestamp("2030-01-05T10:00:00Z")->time;
  const mapping::Profile hl7_profile = project_profile("ihe-pcd");
  const mapping::Profile fhir_profile = project_profile("fhir-pocd");
  const mapping::Site site{"VENTGATE", "GENERAL", "0200000000000001", {}, {{"GENERAL", "urn:mrn"}}};
  const mapping::Bed bed{"micu-12", {}, "0200000000000002", {"Maker", "Model"}};
  const mapping::Receiver receiver;
  mapping::Patient patient{{"00123", "GENERAL"}};
  bool test_data = false;
  int revision = 0;

  Hl7Receiver hl7{{}};
  FhirReceiver fhir{{}};
  FhirUploader uploader{[this](const HttpRequest& request) { return fhir.receive(request, ten); },
                        [this] { return ten; }, std::nullopt, [](LogLevel, std::string_view) {}};
};

TEST_F(TestEhrFlowsheet, ShowsOneTableWhenBothProtocolsAgree) {
  send(window_at(0min, {600, 950, 960, 970, 980, 990, 1200}));
  send(window_at(1min, {}));
  EXPECT_THAT(flowsheet(), HasSubstr(R"(
Patient 00123
Received over HL7 v2 (GENERAL) and FHIR (urn:mrn)

Time     Manual    TVi    PIP   PEEP   Rate   Leak   Fused breaths, each
UTC      TVi mL     mL  cmH2O  cmH2O   /min  L/min   mL
--------------------------------------------------------------------------------
2030-01-05
10:00:00    480*   482   31.2    5.0   20.0          600   950H  960H  970H  980H
                                                     990H 1200H
10:01:00    480*   482   31.2    5.0   20.0

*  A manual entry, made up)"));
  EXPECT_THAT(flowsheet(), testing::ContainsRegex("HL7 v2: [0-9]+ values; 7 fused volumes, mean 950 mL\n"
                                                  "FHIR:   [0-9]+ values; 7 fused volumes, mean 950 mL\n$"));
}

TEST_F(TestEhrFlowsheet, MakesUpNoManualEntryFromAFusedBreath) {
  send(window_at(0min, std::vector<double>(10, 950)));
  send(window_at(1min, {950}));
  EXPECT_THAT(flowsheet(),
              testing::AllOf(HasSubstr("\n10:00:00           950 "), HasSubstr("\n10:01:00    480*   482 ")));
}

TEST_F(TestEhrFlowsheet, ShowsBothTablesWhenTheyDiffer) {
  send(window_at(0min, {}));
  send_hl7(window_at(1min, {}).hl7.body);
  EXPECT_THAT(flowsheet(), testing::AllOf(HasSubstr("over HL7 v2 (GENERAL)\n"), HasSubstr("over FHIR (urn:mrn)\n")));
}

TEST_F(TestEhrFlowsheet, ARepeatChangesNothingEvenAfterAWithdrawal) {
  const Messages sent = window_at(0min, {950});
  send(sent);
  send(sent);
  EXPECT_THAT(flowsheet(), testing::ContainsRegex("FHIR: .* 1 fused volume, mean 950 mL\n.* sent again"));
  send(withdrawal_of(sent));
  send(sent);
  EXPECT_THAT(flowsheet(), HasSubstr("and FHIR (urn:mrn)"));
  EXPECT_THAT(flowsheet(), HasSubstr("\n10:00:00          [482] [31.2]  [5.0] [20.0]        [950]\n"));
  EXPECT_THAT(flowsheet(), testing::AllOf(HasSubstr("HL7 v2: 0 values; 0 fused"), HasSubstr("FHIR:   0 values")));

  ++revision;
  send(window_at(0min, {950}));
  send(withdrawal_of(sent));
  EXPECT_THAT(flowsheet(), testing::AllOf(HasSubstr("[950]  950H\n"), HasSubstr("and FHIR (urn:mrn)")));
}

TEST_F(TestEhrFlowsheet, MarksTestDataAndMakesTextPrintable) {
  test_data = true;
  patient.identifier.id = "a,b|c\\d&";
  send(window_at(0min, {}));
  EXPECT_THAT(flowsheet(), testing::ContainsRegex("Patient a,b.c.+d&   .. TEST DATA.*\n.*GENERAL. and FHIR"));
  send_hl7(replaced(window_at(1min, {}).hl7.body, "PID|||", "PID|||\x1B[2J"));
  EXPECT_THAT(flowsheet(), testing::AllOf(HasSubstr("[2J"), Not(HasSubstr("\x1B"))));
}

TEST_F(TestEhrFlowsheet, AValueInAnotherUnitStaysOutOfTheColumn) {
  const auto& unit = std::ranges::find(hl7_profile.rows, "tvi", &mapping::Row::name)->unit_code;
  send_hl7(replaced(window_at(0min, {}).hl7.body, "|482|" + unit.code + '^' + unit.name, "|0.482|L^L"));
  EXPECT_THAT(flowsheet(), testing::ContainsRegex("does not have.*\n.* 0.482  L\n"));
}

TEST_F(TestEhrFlowsheet, AFaultyMessageIsRefusedWhole) {
  const Messages good = window_at(0min, {950});
  const auto errors = [&](std::string_view from, const std::string& to) {
    return send_hl7(replaced(good.hl7.body, from, to)).error_codes;
  };
  EXPECT_EQ(errors("ORU^R01^ORU_R01", "ADT^A01"), std::vector{200});
  EXPECT_EQ(errors("PID|", "ZID|"), std::vector{100});
  EXPECT_EQ(errors("|950|", "|much|"), std::vector{102});
  EXPECT_EQ(errors("100027+0000", "100027"), std::vector{102});
  EXPECT_EQ(errors("00123", std::string(201, '1')), std::vector{102});
  EXPECT_EQ(send_hl7("hello").code, "AE");
  EXPECT_EQ(send_hl7(good.hl7.body, mapping::MllpEvent::Kind::oversized).code, "CE");

  for (const auto& [from, to] : std::map<std::string, std::string>{
           {R"("value":950)", R"("value":"950")"}, {"10:00:27Z", "10:00:27"}, {"ifNoneExist", "ifMatch"}}) {
    EXPECT_EQ(uploader.send({"id", replaced(good.fhir.body, from, to), good.fhir.device_resources}).kind,
              Outcome::Kind::rejected);
  }
  EXPECT_THAT(flowsheet(), testing::AllOf(HasSubstr("Nothing has been charted"), HasSubstr("7 messages refused")));
}

TEST_F(TestEhrFlowsheet, KnowsOnlyTheNamedPatients) {
  hl7 = Hl7Receiver({{"456"}});
  fhir = FhirReceiver({{"456"}});
  const Messages unknown = window_at(0min, {});
  EXPECT_EQ(send_hl7(unknown.hl7.body).error_codes, std::vector{204});
  EXPECT_EQ(uploader.send(unknown.fhir).kind, Outcome::Kind::retry_bed);
  patient.identifier.id = "456";
  send(window_at(0min, {}));
}

TEST_F(TestEhrFlowsheet, TheLinkRecoversFromARestart) {
  send(window_at(0min, {950}));
  fhir = FhirReceiver({});
  send(window_at(1min, {900}));
  EXPECT_THAT(flowsheet(), testing::ContainsRegex("FHIR: .* 1 fused volume, mean 900 mL\n"));
}

TEST(RecentMap, ForgetsTheOldestKeyAndCountsIt) {
  RecentMap<int> map(2);
  for (const char* key : {"b", "a", "b", "c"}) {
    map.put(key, 1);
  }
  EXPECT_EQ(map.find("b"), nullptr);
  EXPECT_NE(map.find("a"), nullptr);
  EXPECT_EQ(map.forgotten(), 1U);
}

}  // namespace
}  // namespace ventgate::gateway
