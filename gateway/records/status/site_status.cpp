#include "ventgate/gateway/records/status/site_status.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "ventgate/gateway/console/operation/reports.hpp"
#include "ventgate/gateway/platform/output/listing.hpp"
#include "ventgate/gateway/records/patients/attribution.hpp"

namespace ventgate::gateway {
namespace {

void read_occupant(Transaction& transaction, StreamId stream, Instant now, BedStatus& bed) {
  const Occupant occupant =
      occupant_of(transaction, stream, bed.source == "replay" ? bed.last_breath.value_or(now) : now);
  if (occupant.patient) {
    bed.patient = occupant.patient->identifier;
  }
  bed.why_no_patient = occupant.why_nobody;
  bed.why_no_volume_classes = occupant.weight.why_not;
}

std::vector<BedStatus> read_beds(Transaction& transaction, bool running, Instant now) {
  std::vector<std::pair<BedStatus, StreamId>> reports;
  transaction.each(
      "SELECT bed, source, state, trouble, last_breath, position, stream, hub, collector, clock_offset, lag"
      " FROM bed_reports ORDER BY position NULLS LAST, bed",
      {}, [&](const Row& row) {
        const bool current = running && row.has(5);
        const SourceState past_state = row.has(5) ? SourceState::stopped : SourceState::removed;
        reports.emplace_back(BedStatus{row.text(0), row.text(1),
                                       current ? row.word<SourceState>(2).value_or(SourceState::unknown) : past_state,
                                       current ? row.text(3) : "", row.optional_time(4)},
                             row.integer(6));
        if (current && row.text(1) == "nats") {
          const auto duration = [&](int column) {
            return row.has(column) ? std::optional{Duration{row.integer(column)}} : std::nullopt;
          };
          reports.back().first.route = {row.text(7), row.text(8), duration(9), duration(10)};
        }
      });
  std::vector<BedStatus> beds;
  for (auto& report : reports) {
    BedStatus& bed = report.first;
    read_occupant(transaction, report.second, now, bed);
    transaction.each(
        "SELECT min(period_start), max(period_end), reason FROM streams JOIN held ON id = stream WHERE bed = ?"
        " GROUP BY reason ORDER BY 1",
        {bed.id}, [&](const Row& row) {
          bed.held.push_back({{row.time(0), row.time(1)}, row.text(2)});
        });
    bed.disputed =
        *transaction.integer("SELECT count(*) FROM messages WHERE standing = 'disputed' AND bed = ?", {bed.id});
    if (bed.state != SourceState::removed || !bed.held.empty() || bed.disputed > 0) {
      beds.push_back(std::move(bed));
    }
  }
  return beds;
}

void read_group(Transaction& transaction, SiteStatus& status) {
  if (status.running) {
    transaction.each("SELECT name, own, state, beds, trouble FROM hub_reports ORDER BY name", {}, [&](const Row& row) {
      status.hubs.push_back({row.text(0), row.integer(1) != 0, row.word<HubState>(2).value_or(HubState::unknown),
                             row.integer(3), row.text(4)});
    });
  }
  transaction.each("SELECT subject, reason, count(*), max(number) FROM strays WHERE time > ? GROUP BY 1, 2 ORDER BY 4",
                   {status.time - std::chrono::days{1}}, [&](const Row& row) {
                     status.dead_letters.push_back({row.text(0), row.text(1), row.integer(2), row.integer(3)});
                   });
}

void check_destination(const DestinationStatus& destination, Instant now, Duration longest_wait,
                       std::vector<std::string>& lines) {
  const auto add = [&](const std::string& text) { lines.push_back("destination " + destination.id + ": " + text); };
  if (!destination.configured) {
    add("is no longer configured, but has messages; configure it again or discard them");
  } else if (destination.paused) {
    add("is paused");
  } else if (const auto& oldest = destination.oldest_waiting; oldest && now - *oldest > longest_wait) {
    add(fmt::format("the oldest of {} has waited {}{}", counted(destination.counts.waiting, "message"),
                    format_age(now - *oldest),
                    destination.last_error_time >= oldest ? ": " + destination.last_error : ""));
  }
  if (destination.counts.set_aside > 0) {
    add(counted(destination.counts.set_aside, "message") + " set aside");
  }
}

}  // namespace

std::vector<DestinationStatus> read_destinations(Transaction& transaction) {
  std::vector<DestinationStatus> destinations;
  transaction.each(
      "SELECT id, configured, paused, pruned, last_delivery, last_error, last_error_time FROM destinations ORDER BY id",
      {}, [&](const Row& row) {
        destinations.push_back({.id = row.text(0),
                                .configured = row.integer(1) != 0,
                                .paused = row.integer(2) != 0,
                                .counts = {.pruned = row.integer(3)},
                                .last_delivery = row.optional_time(4),
                                .last_error = row.text(5),
                                .last_error_time = row.optional_time(6)});
      });
  for (DestinationStatus& destination : destinations) {
    const auto count = [&](std::string_view state) {
      return *transaction.integer("SELECT count(*) FROM messages WHERE destination = ? AND state = ?",
                                  {destination.id, state});
    };
    destination.counts = {count("waiting"),   count("set_aside"), count("delivered"),
                          count("discarded"), count("cancelled"), destination.counts.pruned};
    destination.oldest_waiting = transaction.time(
        "SELECT made FROM messages WHERE destination = ? AND state = 'waiting' ORDER BY seq LIMIT 1", {destination.id});
  }
  std::erase_if(destinations, [](const DestinationStatus& destination) {
    return !destination.configured && destination.counts.waiting + destination.counts.set_aside == 0;
  });
  return destinations;
}

std::vector<std::string> bed_attention(const BedStatus& bed) {
  std::vector<std::string> lines;
  // The ventilator of an empty bed is switched off, and perhaps its collector too.
  if (!bed.trouble.empty() &&
      (bed.patient || (bed.state != SourceState::silent && bed.state != SourceState::unheard))) {
    lines.push_back(bed.trouble);
  }
  for (const HeldData& held : bed.held) {
    lines.push_back(fmt::format("data between {} and {} is held: {}", format_iso(held.span.start, 0),
                                format_iso(held.span.end, 0), held.reason));
  }
  if (bed.disputed > 0) {
    lines.push_back(fmt::format("a correction of {} waits for approval", counted(bed.disputed, "message")));
  }
  return lines;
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

std::vector<std::string> needs_attention(const SiteStatus& status, Duration longest_wait) {
  std::vector<std::string> lines;
  if (!status.running) {
    lines.emplace_back("gateway: is not running");
  } else if (!status.last_report || status.time - *status.last_report > 3 * heartbeat_interval) {
    lines.emplace_back(
        "gateway: runs, but does not report, so what follows may be out of date; see its log, and whether the disk is "
        "full");
  } else if (!status.trouble.empty()) {
    lines.push_back("gateway: " + status.trouble);
  }
  for (const HubStatus& hub : status.hubs) {
    if (!hub.trouble.empty()) {
      lines.push_back(fmt::format("hub {}: {}", hub.name, hub.trouble));
    }
  }
  for (const DeadLetters& dead_letters : status.dead_letters) {
    lines.push_back(fmt::format("nats: {} on {} set aside, the last as set-aside/{}: {}",
                                counted(dead_letters.count, "message"), dead_letters.subject, dead_letters.last_file,
                                dead_letters.reason));
  }
  for (const BedStatus& bed : status.beds) {
    for (const std::string& line : bed_attention(bed)) {
      lines.push_back(fmt::format("bed {}: {}", bed.id, line));
    }
  }
  for (const DestinationStatus& destination : status.destinations) {
    check_destination(destination, status.time, longest_wait, lines);
  }
  return lines;
}

}  // namespace ventgate::gateway
