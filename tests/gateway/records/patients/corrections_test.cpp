#include "ventgate/gateway/records/patients/corrections.hpp"

#include "support/ward_fixture.hpp"
#include "ventgate/support/errors.hpp"

namespace ventgate::gateway {
namespace {

using testing::HasSubstr;

class Corrections : public WardTest {
 protected:
  Corrections() { tell("A01", "A", 1, 0); }

  int approve(const std::optional<std::string>& bed) {
    Transaction transaction(database, Transaction::Mode::write);
    const int approved = approve_corrections(transaction, bed, at_second(seconds));
    transaction.commit();
    return approved;
  }
  void execute(const std::string& sql) {
    Transaction transaction(database, Transaction::Mode::write);
    transaction.run_script(sql);
    transaction.commit();
  }
  void prune_all() {
    Transaction transaction(database, Transaction::Mode::write);
    prune(transaction, "engine", Instant::max(), 1000);
    transaction.commit();
  }
};

TEST_F(Corrections, ALateAdmissionChartsWhatWasHeld) {
  settle();
  EXPECT_EQ(count("held WHERE reason = 'no patient'"), 6);
  tell("A01", "B", 2, 25);
  settle();
  EXPECT_EQ(charted(2), "B 25-60");
  EXPECT_EQ(count("held"), 3);
}

TEST_F(Corrections, ABackDatedTransferWithdrawsOnlyTheWindowsThatItTouches) {
  settle();
  tell("A02", "A", 2, 35);
  tell("A01", "B", 1, 44);
  settle();
  EXPECT_EQ(charted(1), "A 0-35, B 44-60");
  EXPECT_EQ(charted(2), "A 35-60");
  EXPECT_EQ(withdrawals, 3);
}

TEST_F(Corrections, WhatHasNotLeftIsNeverSent) {
  run_until(seconds);
  tell("A03", "A", 1, 20);
  settle();
  EXPECT_EQ(charted(1), "A 0-20");
  EXPECT_EQ(count("messages WHERE state = 'cancelled'"), 4);
  EXPECT_EQ(withdrawals, 0);
}

TEST_F(Corrections, WhatMayHaveArrivedIsWithdrawn) {
  run_until(seconds);
  lose_next_answer = true;
  deliver();
  ASSERT_EQ(charted(1), "A 0-10");
  tell("A11", "A", 1, 0);
  settle();
  EXPECT_EQ(charted(1), "");
}

TEST_F(Corrections, ValuesThatComeBackHaveNewIdentitiesEvenAfterPruning) {
  for (int round = 0; round < 2; ++round) {
    settle();
    tell("A03", "A", 1, 0);
    settle();
    prune_all();
    EXPECT_EQ(charted(1), "");
    tell("A13", "A", 1, 0);
  }
  settle();
  EXPECT_EQ(charted(1), "A 0-60");
}

TEST_F(Corrections, AMergeWithdrawsNothingButRebuildsWhatWaits) {
  run_until(20);
  deliver();
  run_until(40);
  tell("A40", "B", 0, 40, {.prior = mrn("A")});
  settle();
  EXPECT_EQ(charted(1), "A 0-20, B 20-60");
  EXPECT_EQ(withdrawals, 0);
}

TEST_F(Corrections, AChangedPatientOfAReplayIsCorrectedAtTheStart) {
  configure_patient(2, "B");
  settle();
  configure_patient(2, "C");
  settle();
  EXPECT_EQ(charted(2), "C 0-60");
  EXPECT_EQ(withdrawals, 6);
}

TEST_F(Corrections, WaitForApprovalIfTheSiteWants) {
  config.corrections = CorrectionPolicy::approve;
  run_until(40);
  deliver();
  run_until(seconds);
  tell("A03", "A", 1, 20);
  tell("A01", "B", 1, 20);
  settle();
  EXPECT_EQ(charted(1), "A 0-40, B 40-60");
  EXPECT_EQ(count("messages WHERE standing = 'disputed'"), 2);
  EXPECT_EQ(approve("2"), 0);
  EXPECT_EQ(approve("1"), 2);
  settle();
  EXPECT_EQ(charted(1), "A 0-20, B 20-60");
}

TEST_F(Corrections, ADisputeEndsIfTheHistoryGoesBack) {
  config.corrections = CorrectionPolicy::approve;
  settle();
  tell("A03", "A", 1, 20);
  EXPECT_EQ(count("messages WHERE standing = 'disputed'"), 4);
  tell("A13", "A", 1, 20);
  EXPECT_EQ(approve({}), 0);
  settle();
  EXPECT_EQ(charted(1), "A 0-60");
  EXPECT_EQ(withdrawals, 0);
}

TEST_F(Corrections, SayWhatIsBeyondTheirReach) {
  run_until(40);
  deliver();
  prune_all();
  settle();
  EXPECT_EQ(count("pruned_periods"), 1);
  testing::internal::CaptureStderr();
  tell("A03", "A", 1, 45);
  EXPECT_THAT(testing::internal::GetCapturedStderr(), testing::Not(HasSubstr("keep_messages")));
  testing::internal::CaptureStderr();
  tell("A02", "A", 3, 15);
  EXPECT_THAT(testing::internal::GetCapturedStderr(),
              HasSubstr("past keep_messages: values between 2030-01-05T10:00:15Z and 2030-01-05T10:00:40Z"));
}

TEST_F(Corrections, AndTheirEventAreStoredTogetherOrNotAtAll) {
  settle();
  const Adt discharge = adt("A03", "A", 1, 20);
  execute("CREATE TRIGGER fault BEFORE INSERT ON held BEGIN SELECT raise(ABORT, 'planted fault'); END");
  EXPECT_THAT(support::error_of([&] { tell(discharge); }), HasSubstr("planted fault"));
  EXPECT_EQ(occupants(1), "A 0-60");
  execute("DROP TRIGGER fault");
  tell(discharge);
  settle();
  EXPECT_EQ(charted(1), "A 0-20");
}

}  // namespace
}  // namespace ventgate::gateway
