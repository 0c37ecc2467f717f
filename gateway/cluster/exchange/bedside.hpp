#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "ventgate/core/base/time.hpp"
#include "ventgate/gateway/capture/source_state.hpp"

// What a collector and the hubs say to each other. The decoders throw an input Error.
namespace ventgate::gateway {

// A place in a collector's journal.
struct Position {
  std::int64_t epoch = 0;
  std::string epoch_id;  // tells apart the epochs of two copies of one collector
  Instant file;
  std::int64_t offset = 0;

  bool operator==(const Position&) const = default;
  // In the order of the journal.
  std::weak_ordering operator<=>(const Position& other) const;
  [[nodiscard]] bool same_file(const Position& other) const { return epoch == other.epoch && file == other.file; }
};

std::string to_string(const Position& position);
std::optional<Position> parse_position(std::string_view text);

struct CollectorId {
  std::string name;
  std::string id;  // identifies its journal; the name is only a label

  // Whether a bed's `collector`, which is NAME or NAME/ID, means this one.
  [[nodiscard]] bool is(std::string_view named) const { return named == name || named == label(); }
  [[nodiscard]] std::string label() const { return name + "/" + id; }
};

constexpr std::size_t longest_chunk = 256 << 10;

// Some lines of one journal file.
struct Chunk {
  CollectorId collector;
  Position start;
  std::optional<Position> after;  // where the text before it ended; nothing if there is none
  std::string text;
  std::string replaces;  // the id of the bed's last collector, where a hub has said that this one takes over

  [[nodiscard]] Position end() const {
    return {start.epoch, start.epoch_id, start.file, start.offset + std::ssize(text)};
  }
};

constexpr Duration report_interval = std::chrono::seconds{5};

struct CollectorReport {
  CollectorId collector;
  std::string run;  // new at each start
  Duration sent{};  // by the collector's steady clock
  SourceState state = SourceState::unknown;
  std::string trouble;
  std::optional<Duration> clock_offset;
  std::optional<Instant> newest;  // the latest time in the collector's journal
};

// What a hub answers to each report.
struct HubAnswer {
  std::string run;
  Duration report_sent{};
  std::string refusal;               // why this collector is not the bed's; empty if it may be
  std::optional<Position> position;  // how far the hub has the journal on its disk
  bool current = false;              // the hub has read all that is published
  std::optional<Period> handled;     // from the report's arrival to the answer; only the bed's holder gives its clock
  std::string replaces;              // the id of the collector whose place this one is to take
  Duration keep{};                   // how far back a hub that has nothing wants the journal
};

std::string encode_chunk(const Chunk& chunk);
Chunk decode_chunk(std::string_view bytes);
std::string encode_report(const CollectorReport& report);
CollectorReport decode_report(std::string_view bytes);
std::string encode_answer(const HubAnswer& answer);
HubAnswer decode_answer(std::string_view bytes);

}  // namespace ventgate::gateway
