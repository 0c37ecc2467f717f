#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ventgate/gateway/records/database/database.hpp"
#include "ventgate/mapping/base/context.hpp"
#include "ventgate/mapping/base/digest.hpp"

// What the store knows of each bed's data: where it was, how far it is charted, and what is held.
namespace ventgate::gateway {

using StreamId = std::int64_t;

// No window is longer, which lets a search for overlaps use the index on the end of the period.
constexpr Duration longest_period = std::chrono::hours{24};

struct Stream {
  StreamId id = 0;
  Duration shift{};
};

// Where a window comes from.
struct Origin {
  std::string bed;
  StreamId stream = 0;
  bool test_data = false;
};

// A stream that is known keeps the shift that it was first given, so that running again repeats nothing.
Stream open_stream(Transaction& transaction, const std::string& bed, const std::string& source, Duration shift);
std::vector<StreamId> all_streams(Transaction& transaction);
// Returns every bed that has ever had a stream, in order of their ids.
std::vector<std::string> all_beds(Transaction& transaction);
// True if the bed has a stream with a checkpoint whose source's identity ends in `suffix`.
bool has_charted_source_ending(Transaction& transaction, const std::string& bed, std::string_view suffix);

// What the configuration says about a bed.
struct Placement {
  mapping::Location location;
  std::string device_eui64;
  std::optional<mapping::Patient> patient;

  bool operator==(const Placement&) const = default;
};

void add_placement(mapping::Digest& digest, const Placement& placement);

struct DatedPlacement {
  Instant since;
  Placement placement;
};

// Returns them oldest first.
std::vector<DatedPlacement> placements_of(Transaction& transaction, StreamId stream);
// Replaces the placements from `since` on. Returns false, and changes nothing, if this is the latest placement already.
bool place_stream(Transaction& transaction, StreamId stream, Instant since, const Placement& placement);
// Replaces all of the stream's placements with this one.
void place_whole_stream(Transaction& transaction, StreamId stream, const Placement& placement);

std::optional<Instant> checkpoint_of(Transaction& transaction, StreamId stream, const std::string& destination);
// Every destination counts here, even one that is no longer configured.
std::optional<Instant> latest_checkpoint(Transaction& transaction, StreamId stream);
// The start of the oldest period that may have to be charted yet: held, disputed, or in a message not yet delivered.
// Messages that start from `before` on may be overlooked, which spares a search of the whole backlog.
std::optional<Instant> earliest_unsettled(Transaction& transaction, StreamId stream, const std::string& destination,
                                          Instant before = Instant::max());
void set_checkpoint(Transaction& transaction, StreamId stream, const std::string& destination, Instant until);

void hold(Transaction& transaction, StreamId stream, const std::string& destination, Period period,
          const std::string& reason);
// Returns them oldest first.
std::vector<Period> held_periods(Transaction& transaction, StreamId stream, const std::string& destination);
// Removes and returns what is held within `period`.
std::vector<Period> take_held(Transaction& transaction, StreamId stream, const std::string& destination, Period period);

struct HeldData {
  Period span;  // from the first held moment to the last
  std::string reason;
};

// Sums up what is held in all of a bed's streams, with one entry for each reason, oldest first.
std::vector<HeldData> held_data_of(Transaction& transaction, const std::string& bed);

// Notes that the stream's held data may have found a patient.
void ask_for_backfill(Transaction& transaction, StreamId stream);
// Returns the streams for which any process has asked since the last call. `cursor` starts at 0.
std::vector<StreamId> streams_to_backfill(Transaction& transaction, std::int64_t& cursor);

}  // namespace ventgate::gateway
