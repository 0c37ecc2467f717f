#include "ventgate/gateway/records/status/reports.hpp"

namespace ventgate::gateway {

void write_heartbeat(Transaction& transaction, Instant now, const std::string& trouble) {
  transaction.run("INSERT OR REPLACE INTO heartbeat VALUES (1, ?, ?)", {now, trouble});
}

void retire_bed_reports(Transaction& transaction) { transaction.run("UPDATE bed_reports SET position = NULL"); }

void write_bed_report(Transaction& transaction, const Origin& origin, int position, const SourceStatus& status) {
  const BedRoute route = status.route.value_or(BedRoute{});
  transaction.run(
      "INSERT INTO bed_reports VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11) ON CONFLICT DO UPDATE SET"
      " position = ?2, stream = ?3, source = ?4, state = ?5, trouble = ?6, hub = ?8, collector = ?9,"
      " clock_offset = ?10, lag = ?11, last_breath = coalesce(?7, iif(stream = ?3, last_breath, NULL))",
      {origin.bed, position, origin.stream, status.source, status.state, status.trouble, status.last_breath, route.hub,
       route.collector, route.clock_offset, route.lag});
}

std::optional<Stream> reported_stream(Transaction& transaction, const std::string& bed) {
  const auto read = [](const Row& row) { return Stream{row.integer(0), Duration{row.integer(1)}}; };
  return transaction.one("SELECT id, shift FROM bed_reports JOIN streams ON id = stream WHERE bed_reports.bed = ?",
                         {bed}, read);
}

void replace_hub_reports(Transaction& transaction, std::span<const HubStatus> hubs) {
  transaction.run("DELETE FROM hub_reports");
  for (const HubStatus& hub : hubs) {
    transaction.run("INSERT INTO hub_reports VALUES (?, ?, ?, ?, ?)",
                    {hub.name, hub.own, hub.state, hub.beds, hub.trouble});
  }
}

}  // namespace ventgate::gateway
