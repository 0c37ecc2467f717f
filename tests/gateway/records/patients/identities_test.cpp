#include "support/ward_fixture.hpp"
#include "ventgate/gateway/records/patients/patient_events.hpp"

namespace ventgate::gateway {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using Identifiers = WardTest;

TEST_F(Identifiers, AMergeJoinsTwoHistories) {
  tell("A01", "A", 1, 0, {.more = "OBX|1|NM|8302-2||170|cm"});
  tell("A40", "B", 0, 10, {.details = "Example^Bo|||", .prior = mrn("A")});
  tell("A47", "C", 0, 20, {.details = "|||", .prior = mrn("B")});
  tell("A03", "C", 1, 50, {.details = "|||"});
  EXPECT_EQ(occupants(1), "C 0-50, no patient 50-60");
  EXPECT_EQ(patient_at(1, 0).family_name, "Example");
  EXPECT_EQ(patient_at(1, 0).height_cm, 170);
}

TEST_F(Identifiers, AMergeThatIsRepeatedSwappedChangesNothing) {
  tell("A01", "A", 1, 0);
  const Adt merge = adt("A40", "B", 0, 10, {.prior = mrn("A")});
  tell("A40", "A", 0, 20, {.prior = mrn("B")});
  Adt swapped = merge;
  std::swap(swapped.patient, swapped.prior);
  tell(merge, swapped);
  EXPECT_EQ(occupants(1), "B 0-60");
  tell("A40", "C", 0, 30, {.prior = mrn("B")});
  tell("A40", "A", 0, 40, {.prior = mrn("C")});
  tell("A40", "C", 0, 50, {.prior = mrn("C")});
  EXPECT_EQ(occupants(1), "C 0-60");
}

TEST_F(Identifiers, AChangeIsUndoneOnlyByALaterOne) {
  tell("A01", "A", 1, 0);
  tell("A47", "B", 0, 10, {.prior = mrn("A")});
  tell("A47", "A", 0, 10, {.prior = mrn("B")});
  EXPECT_EQ(occupants(1), "B 0-60");
  tell("A47", "A", 0, 20, {.prior = mrn("B")});
  EXPECT_EQ(occupants(1), "A 0-60");
}

TEST_F(Identifiers, OneThatWasChangedAndIsUsedAgainMayBeSomeoneElses) {
  tell("A01", "A", 1, 0);
  tell("A47", "B", 0, 10, {.prior = mrn("A")});
  tell("A01", "C", 2, 0);
  tell("A47", "A", 0, 20, {.details = "Other^Person|||M", .prior = mrn("C")});
  EXPECT_EQ(occupants(1), "B 0-60");
  EXPECT_EQ(patient_at(1, 30).family_name, "Sample");
  EXPECT_THAT(occupants(2), ContainsRegex("^C 0-20, .*after it was changed 20-60$"));
  tell("A03", "C", 2, 30);
  tell("A01", "A", 2, 40);
  EXPECT_THAT(occupants(2), ContainsRegex("no patient 30-40, .*after it was changed 40-60$"));
}

TEST_F(Identifiers, AnyRepeatMatchesButOnlyWithItsAuthority) {
  config.adt->feed.authority = "GENERAL";
  tell("A03", "E1^^^NETWORK", 1, 40);
  tell("A03", "A^^^NORTH", 1, 20);
  tell("A01", "E1^^^NETWORK~A^^^GENERAL", 1, 0);
  tell("A01", "N^^^NORTH", 2, 0);
  EXPECT_EQ(occupants(1), "A 0-40, no patient 40-60");
  EXPECT_THAT(occupants(2), HasSubstr("not of adt.authority"));
  tell("A08", "N^^^NORTH~B^^^GENERAL", 2, 50);
  EXPECT_EQ(occupants(2), "B 0-60");
}

TEST_F(Identifiers, OneThatTwoPatientsShareJoinsNoOne) {
  tell("A01", mrn("A") + "~0^^^INSURER", 1, 0);
  tell("A01", mrn("B") + "~0^^^INSURER", 2, 0);
  tell("A03", "0^^^INSURER", 1, 30);
  EXPECT_EQ(occupants(1), "A 0-60");
  EXPECT_EQ(occupants(2), "B 0-60");
}

TEST_F(Identifiers, AMovedAccountTakesItsStayToTheRightPatient) {
  tell("A01", "A", 1, 0, {.account = "K1"});
  tell("A03", "A", 1, 10);
  tell("A01", "A", 1, 20, {.account = "K2"});
  tell("A02", "A", 2, 40);
  tell("A44", "B", 0, 50, {.prior = mrn("A") + "||K2"});
  EXPECT_EQ(occupants(1), "A 0-10, no patient 10-20, B 20-40, no patient 40-60");
  EXPECT_EQ(occupants(2), "no patient 0-40, B 40-60");
}

using Details = WardTest;

TEST_F(Details, TheLastEnteredStandAndOnlyQuotesErase) {
  const Adt first = adt("A01", "A", 1, 0, {.more = "OBX|1|NM|8302-2||160|cm"});
  tell(adt("A08", "A", 1, 0, {.details = R"(||""|)", .visit = "V1", .more = "OBX|1|NM|8302-2||1.7|m"}), first);
  EXPECT_EQ(patient_at(1, 0), (mapping::Patient{{"A", "GENERAL"}, "Sample", "Pat", {}, Sex::female, 170, "V1"}));
}

TEST_F(Details, AdtGoesBeforeTheConfigurationAndThatBeforeALookup) {
  configure_patient(1, "A");
  tell("A08", "A", 1, 0, {.details = "|||F"});
  Transaction transaction(database, Transaction::Mode::write);
  record_lookup(transaction, {{"A", "GENERAL"}, "", "", std::chrono::year{1980} / 1 / 1, Sex::male, 150}, at_second(0));
  transaction.commit();
  EXPECT_EQ(patient_at(1, 0),
            (mapping::Patient{{"A", "GENERAL"}, "", "", std::chrono::year{1980} / 1 / 1, Sex::female, 180}));
}

TEST_F(Details, SayWhyThereIsNoVolumeClass) {
  const auto occupant = [&] {
    Transaction transaction(database, Transaction::Mode::read);
    return occupant_of(transaction, stream(1), at_second(0));
  };
  EXPECT_EQ(occupant().why_nobody, "no patient");
  tell("A01", "A", 1, 0);
  EXPECT_THAT(occupant().weight.why_not, HasSubstr("height is not known"));
  tell("A08", "A", 1, 0, {.more = "OBX|1|NM|8302-2||67|cm"});
  EXPECT_THAT(occupant().weight.why_not, HasSubstr("implausible"));
  tell("A08", "A", 1, 0, {.more = "OBX|1|NM|8302-2||67|in"});
  EXPECT_NEAR(occupant().weight.pbw_kg.value_or(0), 61.6, 0.1);
  tell("A08", "A", 1, 0, {.details = "||20120106|"});
  EXPECT_THAT(occupant().weight.why_not, HasSubstr("under 18"));
}

}  // namespace
}  // namespace ventgate::gateway
