#pragma once

#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "ventgate/gateway/ehr/delivery/transport.hpp"

namespace ventgate::gateway {

// Times are seconds after 2030-01-05 10:00 UTC.
Instant at_second(int second);
int second_of(Instant time);

// Joins neighbours that have the same label.
class Spans {
 public:
  void add(const std::string& label, int start, int end);
  // Such as "A 0-25, B 25-60".
  [[nodiscard]] std::string text() const;

 private:
  std::vector<std::tuple<std::string, int, int>> spans_;
};

// What a receiver holds from one message.
struct ChartEntry {
  int bed = 0;  // the room's number
  std::string patient;
  int start = 0;
  int end = 0;
  double median_tvi_ml = 0;

  auto operator<=>(const ChartEntry&) const = default;
};

// A hospital record that takes the HL7 messages of the profile ihe-pcd.
class MemoryReceiver : public Transport {
 public:
  Outcome send(const mapping::Message& message) override;
  void cancel() override {}

  // The values that stand, in order of time and then of bed.
  [[nodiscard]] std::vector<ChartEntry> entries() const;
  // The same for one bed, as Spans.
  [[nodiscard]] std::string charted(int bed) const;

  bool reachable = true;
  // It stores the next message, but its answer is lost.
  bool lose_next_answer = false;

  int sendings = 0;
  int withdrawals = 0;
  int needless_withdrawals = 0;  // of a message that never came
  int changed_repeats = 0;       // a known control id with other content

 private:
  struct Received {
    std::string body;
    std::optional<ChartEntry> entry;  // none once it is withdrawn
  };

  std::map<std::string, Received> received_;  // by control id
};

}  // namespace ventgate::gateway
