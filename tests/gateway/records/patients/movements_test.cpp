#include "support/ward_fixture.hpp"

namespace ventgate::gateway {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using Movements = WardTest;

TEST_F(Movements, AdmissionTransferAndDischarge) {
  tell("A01", "A", 1, 5);
  tell("A02", "A", 2, 20);
  tell("A03", "A", 2, 45);
  EXPECT_EQ(occupants(1), "no patient 0-5, A 5-20, no patient 20-60");
  EXPECT_EQ(occupants(2), "no patient 0-20, A 20-45, no patient 45-60");
}

TEST_F(Movements, ARegistrationAndAChangeOfClassPlaceThePatientIfTheyNameABed) {
  tell("A04", "A", 0, 0);
  tell("A04", "A", 1, 10);
  tell("A06", "A", 2, 20);
  tell("A07", "A", 0, 30);
  tell("A05", "B", 1, 40);
  EXPECT_EQ(occupants(1), "no patient 0-10, A 10-20, no patient 20-60");
  EXPECT_EQ(occupants(2), "no patient 0-20, A 20-60");
}

TEST_F(Movements, ADischargeThatIsDatedBeforeTheLastMovementHoldsTheBed) {
  tell("A01", "A", 2, 0);
  tell("A02", "A", 1, 20);
  tell("A03", "A", 1, 10);
  tell("A01", "B", 2, 40);
  tell("A03", "B", 2, 30);
  settle();
  EXPECT_EQ(charted(1), "");
  EXPECT_EQ(charted(2), "A 0-10");
  tell("A01", "A", 1, 50);
  settle();
  EXPECT_EQ(charted(1), "A 50-60");
}

TEST_F(Movements, TwoPatientsInOneBedAreHeld) {
  tell("A01", "A", 1, 0);
  tell("A01", "B", 1, 20);
  tell("A03", "A", 1, 30);
  EXPECT_EQ(occupants(1), "A 0-20, two patients at once 20-30, B 30-60");
}

TEST_F(Movements, ASwapMovesBoth) {
  tell("A01", "A", 1, 0);
  tell("A01", "B", 2, 0);
  tell("A17", "A", 2, 25, {.more = adt("", "B", 1, 0).group()});
  EXPECT_EQ(occupants(1), "A 0-25, B 25-60");
  EXPECT_EQ(occupants(2), "B 0-25, A 25-60");
}

TEST_F(Movements, AnUpdateMovesNoOneAndIsFlaggedIfItsBedDiffers) {
  tell("A01", "A", 1, 0);
  testing::internal::CaptureStderr();
  tell("A08", "A", 1, 10);
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
  testing::internal::CaptureStderr();
  tell("A08", "A", 2, 20);
  EXPECT_THAT(testing::internal::GetCapturedStderr(), HasSubstr("bed 2: an ADT update disagrees"));
  EXPECT_EQ(occupants(1), "A 0-60");
  EXPECT_EQ(occupants(2), "no patient 0-60");
}

TEST_F(Movements, ABedThatIsOnlyReservedStaysEmpty) {
  tell("A04", "A", 1, 0, {.patient_class = "P"});
  tell("A02", "A", 2, 10, {.patient_class = "P"});
  tell("A01", "A", 2, 30);
  EXPECT_EQ(occupants(1), "no patient 0-60");
  EXPECT_EQ(occupants(2), "no patient 0-30, A 30-60");
  tell("A11", "A", 2, 30, {.patient_class = "P"});
  EXPECT_EQ(occupants(2), "no patient 0-60");
}

TEST_F(Movements, AFacilityThatHasOnlyAUniversalIdIsNotTakenForOurs) {
  Adt admission = adt("A01", "A", 1, 0);
  admission.bed = "MICU^1^A^&1.2.3&ISO";
  tell(admission);
  EXPECT_EQ(patient_at(1, 10).identifier.id, "");
  config.adt->facilities = {"1.2.3"};
  restart();
  EXPECT_EQ(occupants(1), "A 0-60");
}

TEST_F(Movements, OneFromTheFutureIsFlagged) {
  testing::internal::CaptureStderr();
  tell("A01", "A", 1, 300);
  tell("A01", "B", 9, 3600);
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
  testing::internal::CaptureStderr();
  tell("A03", "A", 1, 3600);
  EXPECT_THAT(testing::internal::GetCapturedStderr(), HasSubstr("dated ahead of this machine's clock"));
}

TEST_F(Movements, LeaveAndDepartureSuspendCharting) {
  tell("A01", "A", 1, 0);
  tell("A21", "A", 1, 10);
  tell("A22", "A", 1, 20);
  tell("A09", "A", 1, 30);
  tell("A10", "A", 1, 35, {.temporary_location = "CT"});
  tell("A10", "A", 1, 40);
  const std::string away = "the patient is on leave or away from the bed";
  EXPECT_EQ(occupants(1), "A 0-10, " + away + " 10-20, A 20-30, " + away + " 30-40, A 40-60");
  tell("A53", "A", 1, 20);
  tell("A32", "A", 1, 40);
  EXPECT_EQ(occupants(1), "A 0-10, " + away + " 10-60");
  tell("A52", "A", 1, 10);
  tell("A32", "A", 1, 35);
  tell("A33", "A", 1, 30);
  EXPECT_EQ(occupants(1), "A 0-60");
}

TEST_F(Movements, ACancelledAdmissionTakesItsTransfersAlong) {
  tell("A01", "A", 1, 0);
  tell("A02", "A", 2, 20);
  tell("A11", "A", 2, 50);
  EXPECT_EQ(occupants(1), "no patient 0-60");
  EXPECT_EQ(occupants(2), "no patient 0-60");
}

TEST_F(Movements, ACancellationThatIsEnteredTwiceSparesWhatWentBefore) {
  tell("A01", "A", 1, 0);
  tell("A02", "A", 2, 5);
  tell("A02", "A", 1, 10);
  tell("A12", "A", 2, 12);
  tell("A12", "A", 2, 13);
  tell("A03", "A", 2, 20);
  tell("A01", "A", 1, 30);
  tell("A11", "A", 1, 40);
  tell("A11", "A", 1, 41);
  EXPECT_EQ(occupants(1), "A 0-5, no patient 5-60");
  EXPECT_EQ(occupants(2), "no patient 0-5, A 5-20, no patient 20-60");
}

TEST_F(Movements, ACancelledTransferYieldsToAnEarlierOneThatIsEnteredLater) {
  tell("A01", "A", 1, 0);
  tell("A02", "A", 3, 30);
  tell("A12", "A", 1, 30);
  EXPECT_EQ(occupants(1), "A 0-60");
  tell("A02", "A", 2, 20);
  EXPECT_EQ(occupants(1), "A 0-20, no patient 20-60");
  EXPECT_EQ(occupants(2), "no patient 0-20, A 20-60");
}

TEST_F(Movements, CancellationsUnwindOneAfterAnother) {
  tell("A01", "A", 1, 0);
  tell("A02", "A", 2, 10);
  tell("A03", "A", 2, 20);
  tell("A13", "A", 2, 20);
  tell("A12", "A", 1, 10);
  EXPECT_EQ(occupants(1), "A 0-60");
}

TEST_F(Movements, ACancelledDischargeToAnotherBedCountsFromItsEntry) {
  tell(Adt{.happened = hl7_second(0), .recorded = hl7_second(0)}, Adt{.event = "A03", .recorded = hl7_second(20)},
       Adt{.event = "A13", .bed = "MICU^2^A", .happened = hl7_second(20), .recorded = hl7_second(40)});
  EXPECT_EQ(occupants(1), "A 0-20, no patient 20-60");
  EXPECT_EQ(occupants(2), "no patient 0-40, A 40-60");
}

TEST_F(Movements, AnotherVisitDoesNotEndTheStay) {
  tell("A04", "A", 7, 0, {.patient_class = "E", .visit = "V1"});
  tell("A01", "A", 1, 10, {.visit = "V2"});
  tell("A03", "A", 7, 10, {.patient_class = "E", .visit = "V1"});
  tell("A04", "A", 8, 20, {.patient_class = "O", .visit = "V3"});
  tell("A08", "A", 0, 25, {.patient_class = "O", .visit = "V3"});
  tell("A03", "A", 0, 30, {.patient_class = "O", .visit = "V3"});
  tell("A03", "A", 1, 50, {.visit = "renumbered"});
  EXPECT_EQ(occupants(1), "no patient 0-10, A 10-50, no patient 50-60");
  EXPECT_EQ(patient_at(1, 40).visit, "V2");
}

TEST_F(Movements, ABedOfTheSameNameInAnotherFacilityIsNotOurs) {
  tell(Adt{.patient = mrn("N"), .bed = "MICU^1^A^NORTH", .happened = hl7_second(0)},
       Adt{.bed = "MICU^1^A^GENERAL", .happened = hl7_second(30)});
  EXPECT_THAT(occupants(1), ContainsRegex("adt.facilities. 0-30, A 30-60$"));
  config.adt->facilities = {"NORTH"};
  restart();
  EXPECT_EQ(occupants(1), "N 0-60");
}

TEST_F(Movements, AnUncertainTimeHoldsItsWholeSpan) {
  tell(Adt{.recorded = hl7_second(30), .admitted = "2030010510"});
  EXPECT_THAT(occupants(1), ContainsRegex("^the time of a movement is ambiguous.* 0-30, A 30-60$"));
}

TEST_F(Movements, TwoInTheRepeatedHourHaveNoKnownOrder) {
  tell(Adt{.happened = "202911040150", .sent = "202911040150"},
       Adt{.event = "A02", .bed = "MICU^2^A", .happened = "202911040110", .sent = "202911040110"});
  EXPECT_THAT(occupants(1), ContainsRegex("^the time of a movement is ambiguous[^,]* 0-60$"));
  tell("A02", "A", 2, 30);
  EXPECT_EQ(occupants(2), "no patient 0-30, A 30-60");
}

TEST_F(Movements, ARepeatChangesNothingAndAReusedControlIdIsNoRepeat) {
  Adt admission = adt("A01", "A", 1, 0);
  tell(admission, adt("A11", "A", 1, 0));
  admission.id = "2";
  admission.sent = "20300106000000+0000";
  tell(admission);
  EXPECT_EQ(occupants(1), "no patient 0-60");
  EXPECT_EQ(count("patient_events"), 2);
}

TEST_F(Movements, NoOneStaysInABedOnceTheFeedIsSwitchedOff) {
  tell("A01", "A", 1, 0);
  config.adt.reset();
  restart();
  EXPECT_EQ(occupants(1), "A 0-30, no patient 30-60");
}

using ConfiguredPatient = WardTest;

TEST_F(ConfiguredPatient, StandsUntilAdtMovesThem) {
  configure_patient(1, "A");
  tell("A08", "A", 1, 5);
  tell("A01", "B", 1, 20);
  tell("A03", "A", 1, 30);
  tell("A03", "B", 1, 50);
  EXPECT_EQ(occupants(1),
            "A 0-20, two patients at once 20-30, B 30-50, no patient; ADT has moved the configured one 50-60");
}

TEST_F(ConfiguredPatient, IsNotSplitByTheirOwnAdmission) {
  config.beds[0].placement.patient = {.identifier = {"A", "GENERAL"}};
  restart();
  tell("A01", "A", 1, 25);
  settle();
  EXPECT_EQ(entries().size(), 6);
}

TEST_F(ConfiguredPatient, StaysAfterACancelledTransfer) {
  configure_patient(1, "A");
  tell("A02", "A", 2, 20);
  tell("A12", "A", 1, 40);
  EXPECT_EQ(occupants(1), "A 0-60");
}

TEST_F(ConfiguredPatient, DoesNotComeBackWhenOnlyTheirHeightIsEdited) {
  configure_patient(1, "A");
  tell("A03", "A", 1, 20);
  Placement edited = config.beds[0].placement;
  edited.patient->height_cm = 181;
  Transaction transaction(database, Transaction::Mode::write);
  place_stream(transaction, stream(1), at_second(40), edited);
  transaction.commit();
  EXPECT_EQ(occupants(1), "A 0-20, no patient; ADT has moved the configured one 20-60");
}

using Associations = WardTest;

TEST_F(Associations, OverrideTheBedAndTakeThePatientOffOtherVentilators) {
  tell("A01", "A", 1, 0);
  tell("A01", "B", 2, 0, {.visit = "V2"});
  tell(pcim("B", 1, {.start = hl7_second(20)}), pcim("A", 9, {.start = hl7_second(0), .name = "a pump"}));
  tell(pcim("B", 1, {.associates = false, .end = hl7_second(40), .name = "S-2", .cites = "S-1"}));
  EXPECT_EQ(occupants(1), "A 0-20, B 20-40, A 40-60");
  EXPECT_EQ(occupants(2), "B 0-20, the patient is associated with another ventilator 20-40, B 40-60");
  EXPECT_EQ(patient_at(1, 30).visit, "V2");
}

TEST_F(Associations, TheBedDoesNotUndoADisassociation) {
  tell("A01", "A", 1, 0);
  tell(pcim("A", 1, {.start = hl7_second(10), .end = hl7_second(30)}));
  EXPECT_EQ(occupants(1), "A 0-30, the patient has been disassociated from this ventilator 30-60");
  tell(pcim("A", 1, {.associates = false, .status = "D", .name = "S-2", .cites = "S-1"}));
  EXPECT_EQ(occupants(1), "A 0-60");
}

TEST_F(Associations, OneThatWasForgottenDoesNotGetTheNextPatientsBreaths) {
  tell(pcim("A", 1, {.start = hl7_second(0)}));
  tell("A03", "A", 1, 20);
  tell("A01", "B", 1, 30);
  EXPECT_EQ(occupants(1), "A 0-20, the patient was discharged, but is still associated with this ventilator 20-60");
}

TEST_F(Associations, OneThatOverridesANewcomerIsFlagged) {
  testing::internal::CaptureStderr();
  tell(pcim("A", 1, {.start = hl7_second(0)}));
  tell("A01", "A", 1, 0);
  tell("A02", "A", 9, 20);
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
  testing::internal::CaptureStderr();
  tell("A01", "B", 1, 30);
  EXPECT_THAT(testing::internal::GetCapturedStderr(), HasSubstr("check whether a disassociation was missed"));
  EXPECT_EQ(occupants(1), "A 0-60");
}

TEST_F(Associations, AreCorrectedAndUndoneInAnyOrderOfArrival) {
  const Pcim first = pcim("A", 1, {.start = hl7_second(10)});
  const Pcim after_reconnecting = pcim("A", 1, {.start = hl7_second(10), .name = "S-9"});
  tell(pcim("A", 1, {.status = "C", .start = hl7_second(20), .name = "S-2", .cites = "S-1"}), first,
       after_reconnecting);
  EXPECT_EQ(occupants(1), "no patient 0-20, A 20-60");
  tell(pcim("B", 1, {.start = hl7_second(40), .name = "S-3"}));
  EXPECT_EQ(occupants(1), "no patient 0-20, A 20-40, two patients at once 40-60");
  tell(pcim("A", 1, {.status = "W", .name = "S-4", .cites = "S-1"}), pcim("A", 1, {.start = hl7_second(10)}));
  EXPECT_EQ(occupants(1), "no patient 0-40, B 40-60");
}

}  // namespace
}  // namespace ventgate::gateway
