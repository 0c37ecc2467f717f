#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "ventgate/core/base/time.hpp"

// What the test EHR has been sent. It is kept in memory only, and every part of it has a limit.
namespace ventgate::gateway {

// A map that forgets its oldest key at the limit.
template <class Value>
class RecentMap {
 public:
  explicit RecentMap(std::size_t limit) : limit_(limit) {}

  void put(const std::string& key, Value value) {
    if (entries_.insert_or_assign(key, std::move(value)).second) {
      order_.push_back(key);
    }
    if (order_.size() > limit_) {
      entries_.erase(order_.front());
      order_.pop_front();
      ++forgotten_;
    }
  }
  [[nodiscard]] const Value* find(const std::string& key) const {
    const auto entry = entries_.find(key);
    return entry == entries_.end() ? nullptr : &entry->second;
  }
  [[nodiscard]] std::int64_t forgotten() const { return forgotten_; }

  auto begin() { return entries_.begin(); }
  auto end() { return entries_.end(); }
  [[nodiscard]] auto begin() const { return entries_.begin(); }
  [[nodiscard]] auto end() const { return entries_.end(); }

 private:
  std::size_t limit_;
  std::map<std::string, Value> entries_;
  std::deque<std::string> order_;
  std::int64_t forgotten_ = 0;
};

// No text in a ReceivedValue is longer. A message with a longer one is refused, since cutting could join two patients.
constexpr std::size_t longest_received_text = 200;

struct ReceivedValue {
  std::string patient;
  std::string authority;  // or the identifier's FHIR system
  std::string device;
  std::string system;
  std::string code;
  std::string name;
  std::string value;
  std::string unit;  // its code
  std::string unit_name;
  Instant time;
  std::optional<Instant> end;  // only for a value that sums up a period
  bool high = false;
  bool test_data = false;
  bool withdrawn = false;

  [[nodiscard]] bool fits() const {
    const auto texts = {&patient, &authority, &device, &system, &code, &name, &value, &unit, &unit_name};
    return std::ranges::all_of(texts, [](const std::string* text) { return text->size() <= longest_received_text; });
  }
};

// All that came over one protocol.
struct Inbox {
  RecentMap<ReceivedValue> values{100'000};  // by identity; about two days of one bed
  std::int64_t repeats = 0;                  // values that came again, and were not charted again
  std::int64_t refusals = 0;                 // messages
};

// The patients whom the test EHR knows. If none is listed, it accepts every identifier.
struct TestPatients {
  std::set<std::string> identifiers;

  [[nodiscard]] bool include(const std::string& identifier) const {
    return identifiers.empty() || identifiers.contains(identifier);
  }
};

}  // namespace ventgate::gateway
