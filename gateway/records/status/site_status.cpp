#include "ventgate/gateway/records/status/site_status.hpp"

#include "ventgate/gateway/records/messages/message_state.hpp"
#include "ventgate/gateway/records/patients/choose_patient.hpp"

namespace ventgate::gateway {
namespace {

// A report says what the source is doing only while the gateway runs and still has the bed.
BedStatus reported_bed_in(const Row& row, bool running) {
  const bool configured = row.has(5);
  BedStatus bed{row.text(0), row.text(1), SourceState::unknown, "", row.optional_time(4), row.integer(6)};
  if (!running || !configured) {
    bed.state = configured ? SourceState::stopped : SourceState::removed;
    return bed;
  }
  bed.state = row.word<SourceState>(2).value_or(SourceState::unknown);
  bed.trouble = row.text(3);
  if (bed.source == "nats") {
    const auto duration = [&](int column) {
      return row.has(column) ? std::optional{Duration{row.integer(column)}} : std::nullopt;
    };
    bed.route = {row.text(7), row.text(8), duration(9), duration(10)};
  }
  return bed;
}

std::vector<BedStatus> read_beds(Transaction& transaction, bool running, Instant now) {
  std::vector<BedStatus> beds = transaction.all(
      "SELECT bed, source, state, trouble, last_breath, position, stream, hub, collector, clock_offset, lag"
      " FROM bed_reports ORDER BY position NULLS LAST, bed",
      {}, [&](const Row& row) { return reported_bed_in(row, running); });
  for (BedStatus& bed : beds) {
    const Occupant occupant =
        occupant_of(transaction, bed.stream, bed.source == "replay" ? bed.last_breath.value_or(now) : now);
    if (occupant.patient) {
      bed.patient = occupant.patient->identifier;
    }
    bed.why_no_patient = occupant.why_nobody;
    bed.why_no_volume_classes = occupant.weight.why_not;
    bed.held = held_data_of(transaction, bed.id);
    bed.disputed =
        *transaction.integer("SELECT count(*) FROM messages WHERE standing = 'disputed' AND bed = ?", {bed.id});
  }
  std::erase_if(beds, [](const BedStatus& bed) {
    return bed.state == SourceState::removed && bed.held.empty() && bed.disputed == 0;
  });
  return beds;
}

void read_group(Transaction& transaction, SiteStatus& status) {
  if (status.running) {
    transaction.each("SELECT name, own, state, beds, trouble FROM hub_reports ORDER BY name", {}, [&](const Row& row) {
      status.hubs.push_back({row.text(0), row.boolean(1), row.word<HubState>(2).value_or(HubState::unknown),
                             row.integer(3), row.text(4)});
    });
  }
  transaction.each("SELECT subject, reason, count(*), max(number) FROM strays WHERE time > ? GROUP BY 1, 2 ORDER BY 4",
                   {status.time - std::chrono::days{1}}, [&](const Row& row) {
                     status.dead_letters.push_back({row.text(0), row.text(1), row.integer(2), row.integer(3)});
                   });
}

}  // namespace

std::vector<std::pair<std::string_view, std::int64_t>> MessageCounts::named() const {
  return {{spelling_of(MessageState::waiting), waiting},     {spelling_of(MessageState::set_aside), set_aside},
          {spelling_of(MessageState::delivered), delivered}, {spelling_of(MessageState::discarded), discarded},
          {spelling_of(MessageState::cancelled), cancelled}, {"pruned", pruned}};
}

std::vector<DestinationStatus> read_destinations(Transaction& transaction) {
  std::vector<DestinationStatus> destinations = transaction.all(
      "SELECT id, configured, paused, pruned, last_delivery, last_error, last_error_time FROM destinations ORDER BY id",
      {}, [](const Row& row) -> DestinationStatus {
        return {.id = row.text(0),
                .configured = row.boolean(1),
                .paused = row.boolean(2),
                .counts = {.pruned = row.integer(3)},
                .last_delivery = row.optional_time(4),
                .last_error = row.text(5),
                .last_error_time = row.optional_time(6)};
      });
  for (DestinationStatus& destination : destinations) {
    const auto count = [&](MessageState state) {
      return *transaction.integer("SELECT count(*) FROM messages WHERE destination = ? AND state = ?",
                                  {destination.id, state});
    };
    destination.counts = {count(MessageState::waiting),   count(MessageState::set_aside),
                          count(MessageState::delivered), count(MessageState::discarded),
                          count(MessageState::cancelled), destination.counts.pruned};
    destination.oldest_waiting = transaction.time(
        "SELECT made FROM messages WHERE destination = ? AND state = 'waiting' ORDER BY seq LIMIT 1", {destination.id});
  }
  std::erase_if(destinations, [](const DestinationStatus& destination) {
    return !destination.configured && destination.counts.waiting + destination.counts.set_aside == 0;
  });
  return destinations;
}

SiteStatus read_status(Store& store, Instant now) {
  SiteStatus status{.time = now, .running = store.gateway_is_running()};
  Transaction transaction(store.database(), Transaction::Mode::read);
  transaction.each("SELECT time, trouble FROM heartbeat", {}, [&](const Row& row) {
    status.last_report = row.time(0);
    status.trouble = status.running ? row.text(1) : "";
  });
  status.last_patient_event = transaction.time("SELECT received FROM patient_events ORDER BY seq DESC LIMIT 1");
  status.beds = read_beds(transaction, status.running, now);
  status.destinations = read_destinations(transaction);
  read_group(transaction, status);
  return status;
}

}  // namespace ventgate::gateway
