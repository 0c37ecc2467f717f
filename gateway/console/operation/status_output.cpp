
#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/console/operation/status.hpp"
#include "ventgate/gateway/platform/output/listing.hpp"

namespace ventgate::gateway {
namespace {

std::string ago(std::optional<Instant> time, Instant now) { return time ? format_age(now - *time) + " ago" : ""; }

std::vector<std::string> bed_cells(const BedStatus& bed, Instant now) {
  const bool recorded = bed.source == "replay" && bed.last_breath;
  std::string patient = bed.why_no_patient;
  if (bed.patient) {
    patient = bed.patient->id + " " + bed.patient->authority;
    patient += bed.why_no_volume_classes.empty() ? "" : "; no volume classes: " + bed.why_no_volume_classes;
  }
  return {bed.id,
          bed.source,
          std::string(spelling_of(bed.state)),
          recorded ? format_iso(*bed.last_breath, 0) : ago(bed.last_breath, now),
          bed.held.empty() ? "" : "from " + format_iso(bed.held.front().span.start, 0),
          patient};
}

std::vector<std::string> destination_cells(const DestinationStatus& destination, Instant now) {
  const MessageCounts& counts = destination.counts;
  return {destination.id + (destination.paused ? " (paused)" : ""),
          std::to_string(counts.waiting),
          destination.oldest_waiting ? format_age(now - *destination.oldest_waiting) : "",
          std::to_string(counts.set_aside),
          ago(destination.last_delivery, now),
          destination.last_error_time ? ago(destination.last_error_time, now) + ": " + destination.last_error : ""};
}

std::string group_tables(const SiteStatus& status) {
  std::vector<std::vector<std::string>> hubs{{"HUB", "STATE", "BEDS"}};
  for (const HubStatus& hub : status.hubs) {
    hubs.push_back(
        {hub.name + (hub.own ? " (this one)" : ""), std::string(spelling_of(hub.state)), std::to_string(hub.beds)});
  }
  std::vector<std::vector<std::string>> beds{{"BED", "HELD BY", "COLLECTOR", "LAG", "CLOCK"}};
  for (const BedStatus& bed : status.beds) {
    if (const auto& route = bed.route) {
      beds.push_back({bed.id, route->hub, route->collector, route->lag ? format_age(*route->lag) : "",
                      route->clock_offset
                          ? fmt::format("{:+.3f} s",
                                        to_seconds(std::chrono::round<std::chrono::milliseconds>(*route->clock_offset)))
                          : ""});
    }
  }
  return status.hubs.empty() ? "" : "\n" + draw_columns(hubs) + "\n" + draw_columns(beds);
}

Json bed_json(const BedStatus& bed) {
  return Json::object()
      .set("id", bed.id)
      .set("source", bed.source)
      .set("state", spelling_of(bed.state))
      .set("trouble", text_or_null(bed.trouble))
      .set("last_breath", time_or_null(bed.last_breath))
      .set("patient",
           bed.patient ? Json::object().set("id", bed.patient->id).set("authority", bed.patient->authority) : Json{})
      .set("why_no_patient", text_or_null(bed.why_no_patient))
      .set("why_no_volume_classes", text_or_null(bed.why_no_volume_classes))
      .set("held", Json::array_of(bed.held, held_json))
      .set("disputed", Json::integer(bed.disputed))
      .set("relay", route_json(bed.route));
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

Json route_json(const std::optional<BedRoute>& route) {
  if (!route) {
    return {};
  }
  const auto milliseconds = [](std::optional<Duration> duration) {
    return duration ? Json::integer(std::chrono::round<std::chrono::milliseconds>(*duration).count()) : Json{};
  };
  return Json()
      .set("hub", text_or_null(route->hub))
      .set("collector", text_or_null(route->collector))
      .set("clock_offset_ms", milliseconds(route->clock_offset))
      .set("lag_ms", milliseconds(route->lag));
}

Json hub_json(const HubStatus& hub) {
  return Json()
      .set("name", hub.name)
      .set("own", Json::boolean(hub.own))
      .set("state", spelling_of(hub.state))
      .set("beds", Json::integer(hub.beds))
      .set("trouble", text_or_null(hub.trouble));
}

Json held_json(const HeldData& held) {
  return Json::object()
      .set("from", time_or_null(held.span.start))
      .set("until", time_or_null(held.span.end))
      .set("reason", held.reason);
}

Json destination_json(const DestinationStatus& destination) {
  Json json;
  json.set("id", destination.id)
      .set("configured", Json::boolean(destination.configured))
      .set("paused", Json::boolean(destination.paused));
  for (const auto& [name, count] : destination.counts.named()) {
    json.set(name, Json::integer(count));
  }
  return json.set("oldest_waiting", time_or_null(destination.oldest_waiting))
      .set("last_delivery", time_or_null(destination.last_delivery))
      .set("last_error", text_or_null(destination.last_error))
      .set("last_error_time", time_or_null(destination.last_error_time));
}

std::string status_text(const SiteStatus& status, std::span<const std::string> attention) {
  constexpr std::size_t longest_line = 2000;
  std::string out = attention.empty() ? "All is well.\n" : "Needs attention:\n";
  for (const std::string& line : attention) {
    out += "  " + printable(line, longest_line) + "\n";
  }
  out +=
      status.last_patient_event ? "Last news of a patient: " + ago(status.last_patient_event, status.time) + "\n" : "";
  std::vector<std::vector<std::string>> beds{{"BED", "SOURCE", "STATE", "LAST BREATH", "HELD", "PATIENT"}};
  for (const BedStatus& bed : status.beds) {
    beds.push_back(bed_cells(bed, status.time));
  }
  std::vector<std::vector<std::string>> destinations{
      {"DESTINATION", "WAITING", "OLDEST", "SET ASIDE", "LAST DELIVERY", "LAST ERROR"}};
  for (const DestinationStatus& destination : status.destinations) {
    destinations.push_back(destination_cells(destination, status.time));
  }
  return out + "\n" + draw_columns(beds) + "\n" + draw_columns(destinations) + group_tables(status);
}

std::string status_json(const SiteStatus& status, std::span<const std::string> attention) {
  return Json::object()
             .set("time", time_or_null(status.time))
             .set("running", Json::boolean(status.running))
             .set("last_report", time_or_null(status.last_report))
             .set("last_patient_event", time_or_null(status.last_patient_event))
             .set("attention", Json::array_of(attention, Json::string))
             .set("beds", Json::array_of(status.beds, bed_json))
             .set("destinations", Json::array_of(status.destinations, destination_json))
             .set("hubs", Json::array_of(status.hubs, hub_json))
             .write() +
         "\n";
}

}  // namespace ventgate::gateway
