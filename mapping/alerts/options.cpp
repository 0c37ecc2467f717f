#include "ventgate/mapping/alerts/options.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/profile/formats/options.hpp"

namespace ventgate::mapping {
namespace {

using namespace std::chrono_literals;

class AlertReader {
 public:
  AlertReader(const Terms& terms, const Profile& profile) : terms_(terms), profile_(profile), rows_(profile.rows) {
    rows_.insert(rows_.end(), profile.rows_off.begin(), profile.rows_off.end());
  }

  [[nodiscard]] Coding code(const Layers& parent, std::string_view key) const {
    return terms_.coding(parent.required(key).top()).value_or(Coding{});
  }

  [[nodiscard]] AlertKind alarm(const std::string& name, const Layers& layers) const {
    layers.allow({"event", "text", "priority", "source"});
    std::vector<std::string_view> alarms;
    for (const Quantity& quantity : device_quantities()) {
      if (std::get<DeviceReading>(quantity.source).kind == DeviceReading::Kind::alarm &&
          quantity.name != "alarm_silence") {
        alarms.push_back(quantity.name);
      }
    }
    if (std::ranges::find(alarms, name) == alarms.end()) {
      layers.top().fault("the ventilator has no such alarm" + suggest(name, alarms));
    }
    AlertKind kind = common(name, layers);
    read_source(layers["source"].top(), kind);
    if (kind.source && (kind.source->kind != MetricKind::measurement || kind.source->is_text())) {
      layers["source"].top().fault("an alarm's source is a row that the ventilator measures itself");
    }
    kind.type = kind.source ? AlertType::physiological : AlertType::technical;
    kind.rule.condition = AlarmRule{kind.source ? kind.source->quantity : nullptr};
    return kind;
  }

  [[nodiscard]] AlertKind silence(const std::string& name, const Layers& layers, SilenceRule::Port port) const {
    layers.allow({"event", "text", "priority", "after"});
    AlertKind kind = common("silence_" + name, layers);
    kind.rule.condition = SilenceRule{port, layers.required("after").top().duration(1s, longest_advisory).value_or(1s)};
    return kind;
  }

  [[nodiscard]] AlertKind advisory(const std::string& name, const Layers& layers) const {
    layers.allow({"event", "text", "priority", "source", "over", "above", "until"});
    AlertKind kind = common("advisory_" + name, layers);
    kind.type = AlertType::advisory;
    const Setting source = layers.required("source").top();
    read_source(source, kind);
    const auto over = layers.required("over").top().duration(1s, longest_advisory);
    const auto above = layers.required("above").top().number(0, 1e6);
    const auto until = layers.required("until").top().number(0, 1e6);
    if (above && until && *until > *above) {
      layers["until"].top().fault("must not exceed `above`: the advisory starts above the one, and ends at the other");
    }
    if (!kind.source || !over || !above || !until) {
      return kind;
    }
    const Row& row = *kind.source;
    if (row.kind != MetricKind::calculation || row.statistic == Statistic::each ||
        row.quantity->name.starts_with("tvv")) {
      source.fault("needs a row with one value a window that comes from the breaths, and no volume class");
    }
    kind.rule.condition = AdvisoryRule{
        row.quantity, row.statistic, {*over, *above / row.factor, *until / row.factor, row.quantity->unit == "mL/kg"}};
    return kind;
  }

 private:
  [[nodiscard]] AlertKind common(const std::string& name, const Layers& layers) const {
    using enum AlertPriority;
    const Quantity* quantity = find_quantity(name);
    const Setting text = (quantity != nullptr ? layers["text"] : layers.required("text")).top();
    AlertKind kind{
        .rule = {name},
        .event = code(layers, "event"),
        .text = text.text().value_or(std::string(quantity != nullptr ? quantity->description : "")),
        .priority = layers["priority"]
                        .top()
                        .choice<AlertPriority>({{"none", unstated}, {"low", low}, {"medium", medium}, {"high", high}})
                        .value_or(unstated)};
    check_character_set(text, profile_.hl7, kind.text);
    return kind;
  }

  void read_source(const Setting& setting, AlertKind& kind) const {
    const auto name = setting.text();
    const auto row = std::ranges::find(rows_, name.value_or(""), &Row::name);
    if (row == rows_.end()) {
      if (name) {
        setting.fault("there is no row " + quote(*name) +
                      suggest(*name, to_vector<std::string_view>(rows_, &Row::name)));
      }
      return;
    }
    // A row with a fault has been reported.
    if (const auto& channels = profile_.device.channels; row->quantity != nullptr && row->channel < channels.size()) {
      const std::size_t vmd = channels[row->channel].vmd;
      const auto first = std::ranges::find(channels, vmd, &DeviceTree::Channel::vmd) - channels.begin();
      kind.source = *row;
      kind.path = fmt::format("1.{}.{}.{}", vmd + 1, row->channel - first + 1, row - rows_.begin() + 1);
    }
  }

  const Terms& terms_;
  const Profile& profile_;
  std::vector<Row> rows_;
};

void check_fit_for_alerts(const Layers& root, const Profile& profile) {
  if (profile.format != Format::hl7v2) {
    root["alerts"].top().fault("alerts are sent only in HL7 v2; extend ihe-acm");
  } else if (profile.hl7.version != Hl7Version::v2_6) {
    root["hl7"]["version"].top().fault("alerts are sent only in HL7 2.6");
  }
  if (claims_pcd01(profile)) {
    root["alerts"].top().fault("hl7.message_profile claims PCD-01, which carries no alerts; extend ihe-acm");
  }
  for (const auto& [address, layers] : root["hl7"]["fields"].entries()) {
    if (!address.starts_with("MSH") && !address.starts_with("PID") && !address.starts_with("PV1")) {
      layers.top().fault("an alert takes the site's fields only in MSH, PID and PV1");
    }
  }
}

}  // namespace

void read_alerts(const Layers& root, const Terms& terms, Profile& profile) {
  const Layers alerts = root["alerts"];
  if (!alerts) {
    return;
  }
  check_fit_for_alerts(root, profile);
  alerts.allow({"facets", "alarms", "silences", "advisories"});
  const AlertReader read(terms, profile);
  const Layers facets = alerts.required("facets");
  facets.allow({"event", "source", "phase", "state", "inactivation", "priority", "type"});
  AlertOptions options{{read.code(facets, "event"), read.code(facets, "source"), read.code(facets, "phase"),
                        read.code(facets, "state"), read.code(facets, "inactivation"), read.code(facets, "priority"),
                        read.code(facets, "type")}};
  for (const auto& [name, layers] : alerts["alarms"].entries()) {
    options.kinds.push_back(read.alarm(name, layers));
  }
  alerts["silences"].allow({"waveform", "settings"});
  for (const auto& [name, port] :
       {std::pair{"waveform", SilenceRule::Port::waveform}, {"settings", SilenceRule::Port::settings}}) {
    if (const Layers layers = alerts["silences"][name]) {
      options.kinds.push_back(read.silence(name, layers, port));
    }
  }
  for (const auto& [name, layers] : alerts["advisories"].entries()) {
    options.kinds.push_back(read.advisory(name, layers));
  }
  if (options.kinds.empty()) {
    alerts.top().fault("there is no alert to send");
  }
  profile.alerts = std::make_shared<const AlertOptions>(std::move(options));
  profile.rows.clear();
  profile.rows_off.clear();
}

}  // namespace ventgate::mapping
