#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/app/config/load_config.hpp"
#include "ventgate/gateway/app/config/sections/sections.hpp"

namespace ventgate::gateway {
namespace {

BedsideConfig read_bedside(const Setting& bed) {
  bed.allow({"id", "source", "patient"});
  if (bed["patient"]) {
    bed["patient"].fault("a collector knows no patient; name them in the hubs' configuration, or let ADT do so");
  }
  BedsideConfig config{read_plain_name(bed.required("id"))};
  const SourceSettings source = read_source(bed.required("source"));
  if (const auto* live = std::get_if<LiveSettings>(&source)) {
    config.source = *live;
  } else if (const auto* replay = std::get_if<ReplaySettings>(&source)) {
    config.source = *replay;
  } else {
    bed["source"]["type"].fault("this type is for a hub; a collector reads serial, tcp, replay or simulator");
  }
  return config;
}

}  // namespace

bool is_collector_config(const Setting& root) {
  return root.is_map() && root["nats"] && !root["gateway"] && !root["destinations"];
}

CollectorConfig read_collector_config(const Setting& root) {
  using namespace std::chrono_literals;
  root.allow({"state_dir", "timezone", "journal", "nats", "beds"});
  const Setting nats = root.required("nats");
  CollectorConfig config{.state_dir = root.required("state_dir").path().value_or(""),
                         .zone = read_zone(root["timezone"]),
                         .journal = read_journal(root["journal"]),
                         .nats = read_nats(nats, {"publish_every", "clock_limit"})};
  assign(config.publish_every, nats["publish_every"].duration(100ms, 1min));
  assign(config.clock_limit, nats["clock_limit"].duration(1s, 10min));
  Distinct ids;
  for (const Setting& entry : at_least_one(root.required("beds"))) {
    const BedsideConfig& bed = config.beds.emplace_back(read_bedside(entry));
    ids.check(bed.id, entry["id"]);
    const auto* replay = std::get_if<ReplaySettings>(&bed.source);
    if (replay != nullptr && !replay->shift_to_now) {
      static_cast<void>(root.required("timezone"));
    }
  }
  return config;
}

CollectorConfig load_collector_config(const std::filesystem::path& file) {
  mapping::Faults faults;
  const Setting root = Setting::load(file, faults);
  if (root.is_map() && root["gateway"] && root["destinations"]) {
    throw Error(ErrorKind::configuration,
                file.string() + ": with `gateway` and `destinations`, this is for `ventgate run`");
  }
  CollectorConfig config = read_collector_config(root);
  faults.throw_if_any();
  return config;
}

}  // namespace ventgate::gateway
