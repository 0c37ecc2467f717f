#include "ventgate/gateway/console/server/monitoring.hpp"

#include <ranges>

#include <prometheus/metric_family.h>
#include <prometheus/text_serializer.h>

#include "ventgate/gateway/platform/json/json.hpp"

namespace ventgate::gateway {
namespace {

bool is_charting(const SiteStatus& status) {
  return status.last_report && status.time - *status.last_report <= 3 * heartbeat_interval;
}

class MetricsPage {
 public:
  using Labels = std::vector<prometheus::ClientMetric::Label>;

  void add(const std::string& name, const char* help, const Labels& labels, double value) {
    prometheus::MetricFamily& family = families_[name];
    family.name = "ventgate_" + name;
    family.help = help;
    family.type = prometheus::MetricType::Gauge;
    prometheus::ClientMetric& metric = family.metric.emplace_back();
    metric.label = labels;
    metric.gauge.value = value;
  }

  void add(const std::string& name, const char* help, const Labels& labels, std::optional<Instant> time) {
    if (time) {
      add(name + "_timestamp_seconds", help, labels, to_seconds(time->time_since_epoch()));
    }
  }

  [[nodiscard]] std::string text() const {
    const auto all = std::views::values(families_);
    return prometheus::TextSerializer().Serialize({all.begin(), all.end()});
  }

 private:
  std::map<std::string, prometheus::MetricFamily> families_;
};

void add_destination_metrics(MetricsPage& page, const DestinationStatus& destination) {
  const MetricsPage::Labels labels{{"destination", destination.id}};
  for (const auto& [state, count] : destination.counts.named()) {
    page.add("messages", "Messages, by state.", {labels.front(), {"state", std::string(state)}},
             static_cast<double>(count));
  }
  page.add("destination_paused", "1 while a person has paused it.", labels, destination.paused ? 1 : 0);
  page.add("oldest_waiting", "When the oldest waiting message was made.", labels, destination.oldest_waiting);
  page.add("last_delivery", "When a message was last confirmed.", labels, destination.last_delivery);
}

}  // namespace

WebReply health_reply(const SiteStatus& status) {
  const bool well = is_charting(status);
  return {well ? 200 : 503, Json().set("status", well ? "ok" : "not charting").write()};
}

WebReply metrics_reply(const SiteStatus& status) {
  MetricsPage page;
  page.add("charting", "1 while the gateway's loop runs and can write to its store.", {}, is_charting(status) ? 1 : 0);
  page.add("attention_items", "What `ventgate status` would list as needing attention.", {},
           static_cast<double>(needs_attention(status, usual_longest_wait).size()));
  for (const BedStatus& bed : status.beds) {
    const MetricsPage::Labels labels{{"bed", bed.id}};
    page.add("bed_state", "1 for the state of the bed's source.",
             {labels.front(), {"state", std::string(spelling_of(bed.state))}}, 1);
    page.add("bed_held", "1 while some of the bed's data waits for a patient.", labels, bed.held.empty() ? 0 : 1);
    page.add("bed_disputed_messages", "Messages whose correction waits for approval.", labels,
             static_cast<double>(bed.disputed));
    page.add("bed_last_breath", "When the last breath started.", labels, bed.last_breath);
    const BedRoute route = bed.route.value_or(BedRoute{});
    if (route.lag) {
      page.add("bed_lag_seconds", "How far this hub is behind the bed's collector.", labels, to_seconds(*route.lag));
    }
    if (route.clock_offset) {
      page.add("bed_clock_offset_seconds", "How far the collector's clock is ahead.", labels,
               to_seconds(*route.clock_offset));
    }
  }
  std::map<std::pair<std::string, std::string>, double> beds_of_hubs;  // two hubs may have one name
  for (const HubStatus& hub : status.hubs) {
    beds_of_hubs[{hub.name, std::string(spelling_of(hub.state))}] += static_cast<double>(hub.beds);
  }
  for (const auto& [hub, beds] : beds_of_hubs) {
    page.add("hub_beds", "Beds that each hub of the group holds.", {{"hub", hub.first}, {"state", hub.second}}, beds);
  }
  for (const DestinationStatus& destination : status.destinations) {
    add_destination_metrics(page, destination);
  }
  return {200, page.text(), "text/plain; version=0.0.4; charset=utf-8"};
}

}  // namespace ventgate::gateway
