#include "support/memory_receiver.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "ventgate/mapping/chart/chart.hpp"
#include "ventgate/mapping/hl7/parser.hpp"

namespace ventgate::gateway {

Instant at_second(int second) { return *from_civil({2030, 1, 5, 10}) + std::chrono::seconds{second}; }

int second_of(Instant time) { return static_cast<int>((time - at_second(0)) / std::chrono::seconds{1}); }

void Spans::add(const std::string& label, int start, int end) {
  if (spans_.empty() || std::get<0>(spans_.back()) != label || std::get<2>(spans_.back()) != start) {
    spans_.emplace_back(label, start, end);
  }
  std::get<2>(spans_.back()) = end;
}

std::string Spans::text() const {
  std::string all;
  for (const auto& [label, start, end] : spans_) {
    all += fmt::format("{}{} {}-{}", all.empty() ? "" : ", ", label, start, end);
  }
  return all;
}

Outcome MemoryReceiver::send(const mapping::Message& message) {
  if (!reachable) {
    return {Outcome::Kind::retry, "cannot connect"};
  }
  ++sendings;
  const mapping::Hl7Message parsed = mapping::parse_hl7(message.body).value();
  const auto time = [&](int field) {
    return second_of(mapping::parse_hl7_time(parsed.find("OBR")->text(field))->time);
  };
  const auto tvi = std::ranges::find(parsed.segments, "152660", [](const auto& segment) { return segment.text(3); });
  if (tvi->text(11) == "W") {
    const auto original =
        std::ranges::find(received_, message.id, [](const auto& known) { return mapping::withdrawal_id(known.first); });
    if (original == received_.end()) {
      ++needless_withdrawals;
    } else if (std::exchange(original->second.entry, std::nullopt)) {
      ++withdrawals;
    }
  } else {
    // A control id that has been seen is a repeat, even if its values were withdrawn since.
    const ChartEntry entry{std::stoi(parsed.find("PV1")->text(3, 2)), parsed.find("PID")->text(3), time(7), time(8),
                           std::stod(tvi->text(5))};
    changed_repeats +=
        received_.try_emplace(message.id, Received{message.body, entry}).first->second.body != message.body ? 1 : 0;
  }
  return {std::exchange(lose_next_answer, false) ? Outcome::Kind::retry : Outcome::Kind::confirmed, "no answer"};
}

std::vector<ChartEntry> MemoryReceiver::entries() const {
  std::vector<ChartEntry> standing;
  for (const auto& [id, received] : received_) {
    if (received.entry) {
      standing.push_back(*received.entry);
    }
  }
  std::ranges::sort(standing, {}, [](const ChartEntry& entry) { return std::pair{entry.start, entry.bed}; });
  return standing;
}

std::string MemoryReceiver::charted(int bed) const {
  Spans spans;
  for (const ChartEntry& entry : entries()) {
    if (entry.bed == bed) {
      spans.add(entry.patient, entry.start, entry.end);
    }
  }
  return spans.text();
}

}  // namespace ventgate::gateway
