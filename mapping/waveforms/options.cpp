#include "ventgate/mapping/waveforms/options.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/core/base/unit.hpp"

namespace ventgate::mapping {
namespace {

using namespace std::chrono_literals;

Row read_signal_row(const std::string& name, const Layers& layers, std::string_view own_unit, const Terms& terms) {
  const Setting unit = layers["unit"].top();
  Row row{.name = name + "_waveform",
          .label = layers["label"].top().text().value_or(""),
          .kind = MetricKind::measurement,
          .codes = {terms.coding(layers.required("code").top()).value_or(Coding{})},
          .unit = unit.text_like(unit_names()).value_or(std::string(own_unit))};
  row.unit_code = terms.unit_code(row.unit);
  const auto factor = conversion_factor(own_unit, row.unit);
  if (const std::string fault = check_unit(row.unit); !fault.empty()) {
    unit.fault(fault);
  } else if (!factor) {
    unit.fault(fmt::format("{} is in {}, which cannot be converted to {}", name, own_unit, row.unit));
  }
  row.factor = factor.value_or(1);
  return row;
}

std::size_t read_signal_channel(const Setting& setting, const DeviceTree& device) {
  const auto name = setting.text();
  const auto found = std::ranges::find(device.channels, name.value_or(""), &DeviceTree::Channel::name);
  if (name && found == device.channels.end()) {
    setting.fault("the profile's device has no channel " + quote(*name));
  }
  return found - device.channels.begin();
}

WaveformOptions::Attributes read_attributes(const Layers& codes, bool snippets, const Terms& terms) {
  codes.allow({"continuous", "snippet", "resolution", "sample_rate", "rate_unit", "sample_period"});
  const auto code = [&](std::string_view key) { return terms.coding(codes.required(key).top()).value_or(Coding{}); };
  const Coding continuous = code("continuous");
  const Coding snippet = code("snippet");
  if (codes && !codes["sample_rate"] && !codes["sample_period"]) {
    codes.top().fault("needs sample_rate or sample_period");
  }
  return {.block = snippets ? snippet : continuous,
          .resolution = code("resolution"),
          .sample_rate = terms.coding(codes["sample_rate"].top()),
          .rate_unit = codes["sample_rate"] ? code("rate_unit") : Coding{},
          .sample_period = terms.coding(codes["sample_period"].top()),
          .period_unit = terms.unit_code("ms")};
}

void check_fit_for_waveforms(const Layers& root, const Profile& profile) {
  if (root["alerts"]) {
    root["waveforms"].top().fault("a profile sends alerts or waveforms; give each a destination of its own");
  }
  if (profile.interval.value_or(Duration::max()) > 5min) {
    (profile.interval ? root["interval"] : root["waveforms"]).top().fault("waveforms need an interval of 5min at most");
  }
  if (profile.format == Format::hl7v2 && (profile.hl7.version != Hl7Version::v2_6 || !profile.hl7.device_rows)) {
    root["waveforms"].top().fault("waveforms are sent only in HL7 2.6 with device rows; extend hl7-waveforms");
  }
  for (const auto& [address, layers] : root["hl7"]["fields"].entries()) {
    if (!address.starts_with("MSH") && !address.starts_with("PID") && !address.starts_with("PV1")) {
      layers.top().fault("a waveform takes the site's fields only in MSH, PID and PV1");
    }
  }
}

}  // namespace

void read_waveforms(const Layers& root, const Terms& terms, Profile& profile) {
  const Layers waveforms = root["waveforms"];
  if (!waveforms) {
    return;
  }
  check_fit_for_waveforms(root, profile);
  waveforms.allow({"send", "before", "after", "channel", "flow", "pressure", "codes"});
  WaveformOptions options;
  const Snippets snippets{waveforms["before"].top().duration(0s, 60s).value_or(5s),
                          waveforms["after"].top().duration(0s, 60s).value_or(5s)};
  if (waveforms["send"].top().choice<bool>({{"snippets", true}, {"continuous", false}}).value_or(true)) {
    options.snippets = snippets;
  }
  const std::size_t channel = read_signal_channel(waveforms.required("channel").top(), profile.device);
  const auto read_signal = [&](const std::string& name, std::string_view unit, std::vector<double> Strip::*samples) {
    if (const Layers layers = waveforms[name]) {
      layers.allow({"label", "code", "unit", "resolution"});
      options.signals.push_back({read_signal_row(name, layers, unit, terms), samples,
                                 layers.required("resolution").top().number(0.0001, 10).value_or(1)});
      options.signals.back().row.channel = channel;
    }
  };
  read_signal("flow", "L/min", &Strip::flow_l_min);
  read_signal("pressure", "cm[H2O]", &Strip::pressure_cmh2o);
  if (options.signals.empty()) {
    waveforms.top().fault("needs flow or pressure");
  }
  if (profile.format == Format::hl7v2) {
    options.hl7 = read_attributes(waveforms.required("codes"), options.snippets.has_value(), terms);
  } else if (waveforms["codes"]) {
    waveforms["codes"].top().fault("does not apply to this profile's format");
  }
  profile.waveforms = std::make_shared<const WaveformOptions>(std::move(options));
  profile.rows.clear();
  profile.rows_off.clear();
}

}  // namespace ventgate::mapping
