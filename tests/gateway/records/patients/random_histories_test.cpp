#include <algorithm>
#include <array>
#include <random>

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "support/ward_fixture.hpp"
#include "ventgate/gateway/records/patients/corrections.hpp"

namespace ventgate::gateway {
namespace {

int pick(int lowest, int highest) { return *rc::gen::resize(100, rc::gen::inRange(lowest, highest + 1)); }

// A hospital's own books, and the messages that it sends as they change. It undoes an entry by striking it out, and so
// shares no logic with the gateway. Beds 1 and 2 are ours, and so are ventilators 1 and 2.
class Hospital {
 public:
  void act() {
    // The first is the busiest, so that some histories grow deep.
    Person& person = people_.at(std::max(0, pick(-2, 2)));
    const Entry last = person.entries.empty() ? Entry{} : person.entries.back();
    const int time = last.time + pick(0, 20);
    const int choice = pick(0, 11);
    if (choice == 0) {
      const std::string prior = person.ids.back();
      person.ids.push_back(prior + "x");
      send("A40", person, {.time = entered_}, {.prior = prior + "^^^GENERAL"});
    } else if (choice == 1) {
      send("A08", person, {.time = time, .bed = pick(1, 3), .visit = last.visit});
    } else if (choice == 2) {
      associate(person);
    } else if (choice == 3 && !person.entries.empty()) {
      for (int count = pick(1, 3); count > 0 && !person.entries.empty(); --count) {
        strike_out(person);
      }
    } else if (last.bed == 0) {
      enter(person, {"A01", time, pick(1, 3), false, "V" + std::to_string(entered_)});
    } else if (last.away || choice == 5) {
      enter(person, {last.away ? "A22" : "A21", time, last.bed, !last.away, last.visit});
    } else if (choice == 6) {
      enter(person, {"A03", time, 0, false, last.visit});
    } else if (choice > 8 || !swap(person, time)) {
      enter(person, {"A02", time, (last.bed + pick(0, 1)) % 3 + 1, false, last.visit});
    }
  }

  // The identifiers of the one patient whose breath this is, or none.
  [[nodiscard]] std::vector<std::string> owner(int bed, int second) const {
    std::vector<const Person*> on_it;
    std::vector<const Person*> in_it;
    for (const Person& person : people_) {
      const Entry at = person.at(second);
      if (person.ventilator_at(second) == bed) {
        on_it.push_back(&person);
      } else if (at.bed == bed && !at.away) {
        in_it.push_back(&person);
      }
    }
    const auto& claims = on_it.empty() ? in_it : on_it;
    if (claims.size() != 1 || claims[0]->ventilator_at(second) == 3 - bed) {
      return {};
    }
    const Entry at = claims[0]->at(second);
    const bool discharged_since = at.event == "A03" && at.time > claims[0]->association.time;
    return discharged_since ? std::vector<std::string>{} : claims[0]->ids;
  }

  std::vector<std::string> messages;

 private:
  struct Entry {
    std::string event;
    int time = 0;
    int bed = 0;
    bool away = false;
    std::string visit;
  };
  struct Person {
    std::vector<std::string> ids;
    std::vector<Entry> entries;
    Entry association;  // its bed is the ventilator

    [[nodiscard]] Entry at(int second) const {
      const auto after = std::ranges::upper_bound(entries, second, {}, &Entry::time);
      return after == entries.begin() ? Entry{} : *std::prev(after);
    }
    [[nodiscard]] int ventilator_at(int second) const { return second >= association.time ? association.bed : 0; }
  };

  static Adt about(const Person& person, const Entry& entry, Adt message = {}) {
    message.patient = person.ids.back() + "^^^GENERAL";
    message.bed = entry.bed == 0 ? "" : "MICU^" + std::to_string(entry.bed) + "^A";
    message.happened = entry.time < 0 ? "" : hl7_second(entry.time);
    message.visit = entry.visit;
    return message;
  }

  void send(const std::string& event, const Person& person, const Entry& entry, const Adt& rest = {}) {
    Adt message = about(person, entry, rest);
    message.event = event;
    message.recorded = hl7_second(++entered_);
    // Its repeats have a new MSH-7 and MSH-10.
    for (int copies = pick(0, 3) == 0 ? 2 : 1; copies > 0; --copies) {
      message.sent = hl7_second(pick(2000, 3000));
      message.id = std::to_string(pick(1, 5));
      messages.push_back(message.text());
    }
  }

  void enter(Person& person, const Entry& entry) {
    person.entries.push_back(entry);
    send(entry.event, person, entry);
  }

  void strike_out(Person& person) {
    static const std::map<std::string, std::string> cancellations{
        {"A01", "A11"}, {"A02", "A12"}, {"A03", "A13"}, {"A21", "A52"}, {"A22", "A53"}};
    const Entry struck = person.entries.back();
    person.entries.pop_back();
    // Senders differ in whether they say when the cancelled event happened.
    send(cancellations.at(struck.event), person,
         {.time = pick(0, 1) == 0 ? struck.time : -1,
          .bed = struck.event == "A01" ? struck.bed : person.entries.back().bed,
          .visit = struck.visit});
  }

  bool swap(Person& person, int time) {
    Person& other = people_.at(pick(0, 2));
    const Entry ours = person.entries.back();
    const Entry theirs = other.entries.empty() ? Entry{} : other.entries.back();
    if (theirs.bed == 0 || theirs.away || theirs.bed == ours.bed) {
      return false;
    }
    person.entries.push_back({"A02", std::max(time, theirs.time), theirs.bed, false, ours.visit});
    other.entries.push_back({"A02", std::max(time, theirs.time), ours.bed, false, theirs.visit});
    send("A17", person, person.entries.back(), {.more = about(other, other.entries.back()).group()});
    return true;
  }

  void associate(Person& person) {
    Entry& association = person.association;
    Pcim message{.patient = person.ids.back() + "^^^GENERAL",
                 .validated = hl7_second(++entered_),
                 .name = "S" + std::to_string(entered_)};
    if (association.bed == 0) {
      association = {message.name, pick(0, 60), pick(1, 2)};
    } else {
      message.status = pick(0, 1) == 0 ? "C" : "W";
      message.cites = association.event;
      association.time = pick(0, 60);
    }
    message.device = "020000000000010" + std::to_string(association.bed);
    message.start = message.status == "W" ? "" : hl7_second(association.time);
    association.bed = message.status == "W" ? 0 : association.bed;
    messages.push_back(message.text());
  }

  std::array<Person, 3> people_{{{{"A"}}, {{"B"}}, {{"C"}}}};
  int entered_ = 1000;
};

void approve_all(TestWard& ward) {
  Transaction transaction(ward.database, Transaction::Mode::write);
  approve_corrections(transaction, std::nullopt, at_second(TestWard::seconds));
  transaction.commit();
}

// While the messages come, the ventilators run, answers get lost, the gateway restarts and someone approves.
void play(TestWard& ward, const std::vector<std::string>& messages) {
  int second = 0;
  for (const std::string& message : messages) {
    ward.receive(message);
    const int next = pick(0, 11);
    if (next < 5) {
      ward.run_until(second += 20);
    }
    if (next > 0 && next < 7) {
      ward.lose_next_answer = next == 4;
      ward.deliver();
    } else if (next == 7) {
      ward.restart();
    } else if (next == 8) {
      approve_all(ward);
    }
  }
  approve_all(ward);
  ward.settle();
}

void compare(const Hospital& hospital, const std::vector<ChartEntry>& entries) {
  std::map<std::pair<int, int>, int> times_charted;
  for (const ChartEntry& entry : entries) {
    const int first = entry.start + entry.start % 2;
    int last = first;
    for (int second = first; second < entry.end; second += 2) {
      RC_ASSERT(std::ranges::count(hospital.owner(entry.bed, second), entry.patient) == 1);
      ++times_charted[{entry.bed, second}];
      last = second;
    }
    // The values are of these breaths and no others: the breaths are 6 mL apart, and only one fits the median.
    RC_ASSERT(std::abs(entry.median_tvi_ml - TestWard::tvi_ml_at(first + (last - first) / 4 * 2)) < 1.4);
  }
  for (const int bed : {1, 2}) {
    for (int second = 0; second < TestWard::seconds; second += 2) {
      const int charted = times_charted[{bed, second}];
      RC_ASSERT(charted == (hospital.owner(bed, second).empty() ? 0 : 1));
    }
  }
}

RC_GTEST_PROP(RandomHistories, LeaveEachBreathOnceOnItsOwnPatient, ()) {
  Hospital hospital;
  for (int actions = pick(4, 24); actions > 0; --actions) {
    hospital.act();
  }
  std::vector<std::string> messages = hospital.messages;
  std::ranges::shuffle(messages, std::mt19937(pick(0, 1'000'000)));

  TestWard ward;
  ward.config.corrections = pick(0, 2) == 0 ? CorrectionPolicy::approve : CorrectionPolicy::automatic;
  testing::internal::CaptureStderr();
  play(ward, messages);
  testing::internal::GetCapturedStderr();
  RC_CLASSIFY(ward.withdrawals > 0, "with withdrawals");
  RC_LOG() << ward.occupants(1) << '\n'
           << ward.charted(1) << '\n'
           << ward.occupants(2) << '\n'
           << ward.charted(2) << '\n';
  for (std::string message : hospital.messages) {
    std::ranges::replace(message, '\r', ' ');
    RC_LOG() << message << '\n';
  }
  compare(hospital, ward.entries());
}

}  // namespace
}  // namespace ventgate::gateway
