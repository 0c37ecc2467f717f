#pragma once

#include <span>

#include "ventgate/gateway/records/config/config.hpp"
#include "ventgate/mapping/adt/event.hpp"

// Each of these changes the history and corrects the charts in one transaction, and then logs what it did. If it
// throws, nothing has changed.
namespace ventgate::gateway {

// On a hub, events go through NATS instead, and are recorded when they come back. Empty on a single machine.
using EventSharer = std::function<void(std::span<const mapping::PatientEvent>)>;

// Ends a transaction that has changed the stream's patients from `from` on.
void review_and_commit(Transaction& transaction, const Config& config, StreamId stream, Instant from, Instant now);

// Takes the events of one message, from whatever source.
void record_events(const Config& config, Database& database, std::span<const mapping::PatientEvent> events,
                   Instant now);

// The gateway calls this at its start, once the beds have stored their placements.
void record_configuration(const Config& config, Database& database, Instant now);

}  // namespace ventgate::gateway
