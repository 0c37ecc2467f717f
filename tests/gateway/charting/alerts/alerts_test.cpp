#include <random>
#include <set>

#include <fmt/format.h>

#include "support/ward_fixture.hpp"
#include "ventgate/gateway/charting/alerts/alerter.hpp"
#include "ventgate/gateway/records/messages/queue.hpp"
#include "ventgate/mapping/chart/chart.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

// An alarm on bed 1, and an alert manager that fails the test at a message that it could not place.
class AlertWard : public WardTest {
 protected:
  AlertWard() {
    static const auto profile = mapping::load_profile("ihe-acm", support::project_path("profiles"));
    destination_.profile = profile;
  }

  void tick(int second, std::optional<bool> raised = {}, bool review = false) {
    Signs batch{.complete_until = at_second(second)};
    if (raised) {
      batch.signs.push_back({"alarm_disconnect", at_second(second), *raised});
    }
    Transaction transaction(database, Transaction::Mode::write);
    send_alerts(transaction, config, destination_, {"1", stream(1)}, batch, review, at_second(second));
    const Outcome confirmed{Outcome::Kind::confirmed};
    for (const Claim& claim : next_waiting(transaction, destination_.id, {}, 1000)) {
      note_possible_delivery(transaction, std::span(&claim, 1));
      manage(mapping::parse_hl7(claim.message.body).value());
      settle_message(transaction, claim.seq, confirmed);
    }
    transaction.commit();
  }

  // Such as "A 10-20, B 30-", of the alerts whose start was not withdrawn.
  [[nodiscard]] std::string alerts() const {
    std::set<std::pair<int, std::string>> words;
    for (const auto& [id, alert] : alerts_) {
      if (!alert.withdrawn) {
        words.emplace(alert.start, fmt::format("{} {}-{}", alert.patient, alert.start, alert.end));
      }
    }
    std::string all;
    for (const auto& word : words) {
      all += (all.empty() ? "" : ", ") + word.second;
    }
    return all;
  }

  std::set<std::string> received;

 private:
  struct Alert {
    std::string patient;
    int start = 0;
    std::string end;
    bool withdrawn = false;
  };

  static void settle_message(Transaction& transaction, std::int64_t seq, const Outcome& outcome) {
    gateway::settle(transaction, seq, &outcome, at_second(0));
  }

  void manage(const mapping::Hl7Message& message) {
    EXPECT_TRUE(received.insert(message.header().text(10)).second);
    const mapping::Hl7Segment& event = *message.find("OBX");
    const int second = static_cast<int>(
        std::chrono::round<std::chrono::seconds>(mapping::parse_hl7_time(event.text(14))->time - at_second(0)).count());
    const std::string parent = message.find("OBR")->text(29, 2);
    if (parent.empty()) {
      alerts_[message.find("OBR")->text(3)] = {message.find("PID")->text(3), second};
      return;
    }
    Alert& alert = alerts_.at(parent);
    if (event.text(5, 9).starts_with("SENT IN ERROR")) {
      alert.withdrawn = alert.withdrawn || message.header().text(10) == mapping::withdrawal_id(parent);
      alert.end = "?";
    } else {
      alert.end = std::to_string(second);
    }
  }

  DestinationConfig destination_{.id = "alerts"};
  std::map<std::string, Alert> alerts_;
};

TEST_F(AlertWard, AnAlertWithNoPatientIsHeldUntilALateAdmission) {
  tick(10, true);
  tick(20, false);
  EXPECT_EQ(alerts(), "");
  EXPECT_EQ(count("held WHERE reason = 'no patient'"), 2);
  tell("A01", "A", 1, 15);
  tick(30);
  EXPECT_EQ(alerts(), "A 15-20");
  EXPECT_EQ(count(fmt::format("held WHERE period_start >= {}", at_second(15).time_since_epoch().count())), 0);
}

TEST_F(AlertWard, AnAlertThatWasDiscardedWhileHeldIsNotSentButOneThatLastsIs) {
  tick(10, true);
  tick(20, false);
  tick(30, true);
  tick(40);
  {
    Transaction transaction(database, Transaction::Mode::write);
    EXPECT_EQ(discard_held(transaction, {}, at_second(40)), 3);
    transaction.commit();
  }
  tick(41, {}, true);
  EXPECT_EQ(count("held"), 0);
  tell("A01", "A", 1, 0);
  tick(50);
  EXPECT_EQ(alerts(), "A 30-");
}

TEST_F(AlertWard, AnAlertEndsForThePatientWhoLeavesAndStartsForTheNext) {
  tell("A01", "A", 1, 0);
  tick(10, true);
  tell("A03", "A", 1, 20);
  tell("A01", "B", 1, 30);
  tick(20);
  EXPECT_EQ(alerts(), "A 10-20");
  tick(40, false);
  EXPECT_EQ(alerts(), "A 10-20, B 30-40");
  EXPECT_EQ(received.size(), 4);
}

TEST_F(AlertWard, ACorrectionMovesAnAlertToTheRightPatient) {
  tell("A01", "A", 1, 0);
  tick(10, true);
  tick(20, false);
  tell("A02", "A", 2, 5);
  tell("A01", "B", 1, 5);
  tick(20, {}, true);
  EXPECT_EQ(alerts(), "B 10-20");
  EXPECT_EQ(count("held"), 0);
}

TEST_F(AlertWard, AnAlertWhoseEndWasWrongIsActiveAgain) {
  tell("A01", "A", 1, 0);
  tick(10, true);
  tell("A03", "A", 1, 20);
  tick(30);
  tell("A13", "A", 1, 35);
  tick(40);
  ASSERT_EQ(occupants(1), "A 0-60");
  EXPECT_EQ(alerts(), "A 10-");
}

TEST_F(AlertWard, AnAlertOutlastsItsSignsAndEndsUnderItsFirstIdentity) {
  config.keep_messages = std::chrono::seconds{5};
  tell("A01", "A", 1, 0);
  tick(1, true);
  tick(2, false);
  tick(10, true);
  tick(30);
  tick(40, {}, true);
  EXPECT_EQ(count("alert_signs") + count("alert_changes"), 2);
  tick(50, false);
  EXPECT_EQ(alerts(), "A 1-2, A 10-50");
  EXPECT_EQ(received.size(), 4);
}

class AlertHistories : public AlertWard, public testing::WithParamInterface<unsigned> {};

TEST_P(AlertHistories, TheAlertsDoNotDependOnWhenTheMovementsArrive) {
  std::mt19937 random(GetParam());
  std::vector<Adt> movements{adt("A01", "A", 1, 0), adt("A02", "A", 2, 15), adt("A01", "B", 1, 22),
                             adt("A03", "B", 1, 36), adt("A02", "A", 1, 36)};
  std::ranges::shuffle(movements, random);
  const std::map<int, bool> signs{{5, true}, {8, false}, {12, true}, {25, false}, {30, true}, {40, false}, {50, true}};
  for (int second = 1; second < 60 || !movements.empty(); ++second) {
    if (!movements.empty() && random() % 10 == 0) {
      tell(movements.back());
      movements.pop_back();
    }
    tick(second, signs.contains(second) ? std::optional{signs.at(second)} : std::nullopt);
  }
  EXPECT_EQ(alerts(), "A 5-8, A 12-15, B 22-25, B 30-36, A 36-40, A 50-");
  const std::size_t sent = received.size();
  tick(0, {}, true);
  EXPECT_EQ(received.size(), sent);
}

INSTANTIATE_TEST_SUITE_P(Seeds, AlertHistories, testing::Range(0U, 20U));

}  // namespace
}  // namespace ventgate::gateway
